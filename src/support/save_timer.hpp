#pragma once

#include <algorithm>
#include <functional>

#include "support/stopwatch.hpp"

namespace edas {

/// Says when to save: every `seconds`, or more rarely where that would cost over about 1%.
class SaveTimer {
 public:
  explicit SaveTimer(double seconds) : seconds_(seconds), wait_(seconds) {}

  bool due() const { return since_save_.seconds() >= wait_; }

  void time(const std::function<void()>& save) {
    // The run's time between saves, as a multiple of the time that a save takes.
    constexpr double work_per_save = 80;
    const Stopwatch cost;
    save();
    if (seconds_ > 0) wait_ = std::max(seconds_, work_per_save * cost.seconds());
    since_save_ = {};
  }

 private:
  double seconds_;
  double wait_;
  Stopwatch since_save_;
};

}  // namespace edas
