#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>

namespace edas::python {

/// Work that the engine's threads hand to the thread that started the run. So a user's function
/// runs where it would without edas, one call at a time, and no other thread needs the GIL.
class HostCalls {
 public:
  using Clock = std::chrono::steady_clock;
  using Work = std::function<void()>;

  /// Returns once the host has done the work. Throws Interrupted if it never will.
  void ask(const Work& work);

  /// The oldest work, which stays first until `finish`. Null at the deadline, or when closed.
  const Work* next(Clock::time_point deadline);
  void finish();
  /// Refuses all work from now on, also that which waits. The host must not be at any.
  void close();

 private:
  enum class Answer { none, done, refused };
  struct Request {
    const Work& work;
    std::atomic<Answer> answer{Answer::none};
  };

  void answer_first(Answer answer);

  std::mutex mutex_;
  std::condition_variable asked_;
  std::condition_variable answered_;
  std::deque<Request*> requests_;
  std::atomic<bool> has_requests_{false};
  bool closed_ = false;
};

}  // namespace edas::python
