#include "faces/python/host_calls.hpp"

#include <thread>

#include "base/support/interruption.hpp"

namespace edas::python {
namespace {

/// Waking a thread costs about as much as a small call, so both sides watch for a while first.
template <class Condition>
bool comes_soon(Condition holds) {
  constexpr std::chrono::microseconds patience{200};
  const auto deadline = HostCalls::Clock::now() + patience;
  while (!holds()) {
    if (HostCalls::Clock::now() > deadline) return false;
    std::this_thread::yield();
  }
  return true;
}

}  // namespace

void HostCalls::ask(const Work& work) {
  Request request{work};
  {
    const std::lock_guard lock(mutex_);
    if (closed_) throw Interrupted();
    requests_.push_back(&request);
  }
  has_requests_ = true;  // only now, or the host would run into the lock and go to sleep
  asked_.notify_one();
  const auto is_answered = [&] { return request.answer != Answer::none; };
  if (!comes_soon(is_answered)) {
    std::unique_lock lock(mutex_);
    answered_.wait(lock, is_answered);
  }
  if (request.answer == Answer::refused) throw Interrupted();
}

const HostCalls::Work* HostCalls::next(Clock::time_point deadline) {
  comes_soon([&] { return has_requests_.load(); });
  std::unique_lock lock(mutex_);
  asked_.wait_until(lock, deadline, [&] { return closed_ || !requests_.empty(); });
  return requests_.empty() ? nullptr : &requests_.front()->work;
}

void HostCalls::answer_first(Answer answer) {
  Request* request = requests_.front();
  requests_.pop_front();
  has_requests_ = !requests_.empty();
  request->answer = answer;  // last, since its owner may now destroy it
}

void HostCalls::finish() {
  {
    const std::lock_guard lock(mutex_);
    answer_first(Answer::done);
  }
  answered_.notify_all();
}

void HostCalls::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  while (!requests_.empty()) answer_first(Answer::refused);
  answered_.notify_all();
  asked_.notify_all();
}

}  // namespace edas::python
