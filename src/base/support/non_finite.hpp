#pragma once

#include <cmath>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

namespace edas {

inline double length_of(std::span<const double> point) {
  return std::sqrt(std::inner_product(point.begin(), point.end(), point.begin(), 0.0));
}

/// A user's function that gave no finite number.
struct NonFinite {
  static constexpr double of_loss = -1;

  double sample = 0;
  double agent = of_loss;  ///< whose gradient it was
  double length = 0;       ///< of the point
  double value = 0;

  /// For a checkpoint, where none is an empty array.
  static std::vector<double> numbers_of(const std::optional<NonFinite>& found) {
    if (!found) return {};
    return {found->sample, found->agent, found->length, found->value};
  }
  static std::optional<NonFinite> from(const std::vector<double>& numbers) {
    if (numbers.size() != 4) return std::nullopt;
    return NonFinite{numbers[0], numbers[1], numbers[2], numbers[3]};
  }
};

/// Keeps the earliest, in whatever order the threads report them.
class EarliestNonFinite {
 public:
  void note(const NonFinite& found) {
    const auto place = [](const NonFinite& one) { return std::tie(one.sample, one.agent); };
    const std::lock_guard lock(mutex_);
    if (!earliest_ || place(found) < place(*earliest_)) earliest_ = found;
  }
  /// Between two passes.
  const std::optional<NonFinite>& get() const { return earliest_; }

 private:
  std::mutex mutex_;
  std::optional<NonFinite> earliest_;
};

}  // namespace edas
