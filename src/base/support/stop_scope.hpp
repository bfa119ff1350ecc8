// How a host program stops one run among several, without a signal.
#pragma once

#include <stop_token>
#include <utility>

#include "base/support/interruption.hpp"

namespace edas {

/// While this lives, `stop_point` on this thread answers to the token.
class StopScope {
 public:
  explicit StopScope(std::stop_token token)
      : token_(std::move(token)), outer_(std::exchange(current_, this)) {}
  ~StopScope() { current_ = outer_; }
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;

  static bool stop_requested() { return current_ != nullptr && current_->token_.stop_requested(); }

 private:
  static inline thread_local const StopScope* current_ = nullptr;
  std::stop_token token_;
  const StopScope* outer_;
};

/// Marks a step of a long computation that has nothing to save. Throws Interrupted.
inline void stop_point() {
  if (StopScope::stop_requested()) throw Interrupted();
}

}  // namespace edas
