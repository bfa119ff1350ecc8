#pragma once

#include <functional>

#include "base/support/stopwatch.hpp"

namespace edas {

/// Says when to save: every `seconds`, or more rarely where that would cost over about 1%.
class SaveTimer {
 public:
  explicit SaveTimer(double seconds) : seconds_(seconds) {}

  bool due() const { return seconds_ == 0 || (since_save_.seconds() >= seconds_ && is_cheap()); }
  /// Whether a save now would keep within that cost.
  bool is_cheap() const {
    constexpr double work_per_save = 80;
    return since_save_.seconds() >= work_per_save * last_cost_;
  }

  void time(const std::function<void()>& save) {
    const Stopwatch cost;
    save();
    last_cost_ = cost.seconds();
    since_save_ = {};
  }

 private:
  double seconds_;
  double last_cost_ = 0;
  Stopwatch since_save_;
};

}  // namespace edas
