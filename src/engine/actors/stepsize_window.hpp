#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/model/stepsize.hpp"
#include "base/support/round.hpp"

namespace edas {

/// The stepsizes of the iterations that lanes can be in, when each counts its own. A lane looks its
/// stepsize up, so the formula is evaluated once an iteration, however costly it is.
class StepsizeWindow {
 public:
  /// Call it between rounds, with every lane's completed iterations.
  void follow(const Stepsize& stepsize, Round round, std::span<const Round> iterations) {
    if (round < good_until_) return;
    // A lane completes at most one iteration a round.
    constexpr std::int64_t rounds_ahead = 256;
    good_until_ = round + rounds_ahead;
    const auto [slowest, fastest] = std::ranges::minmax(iterations);
    const auto passed = std::min<std::ptrdiff_t>(slowest - first_, std::ssize(values_));
    values_.erase(values_.begin(), values_.begin() + passed);
    first_ = slowest;
    for (std::int64_t k = first_ + std::ssize(values_); k <= fastest + rounds_ahead; ++k) {
      values_.push_back(stepsize.at(static_cast<double>(k)));
    }
  }

  Round first_iteration() const { return first_; }
  const double* values() const { return values_.data(); }

 private:
  std::int64_t good_until_ = 0;
  Round first_ = 0;
  std::vector<double> values_;
};

}  // namespace edas
