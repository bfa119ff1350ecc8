#include "base/kernels/lanczos.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/support/philox.hpp"
#include "base/support/stop_scope.hpp"
#include "edas/random.hpp"

namespace edas {

Lanczos::Lanczos(std::size_t size, Operator apply, Space space)
    : apply_(std::move(apply)), space_(space), previous_(size), current_(size), next_(size) {
  Random random(0, purpose::solver_start);
  for (double& entry : next_) entry = random.uniform();
  take_next_vector(0);
}

std::optional<double> Lanczos::find(End end, std::size_t most_steps) {
  // An estimate has settled when it stays in place for an eighth of the steps so far, and a few.
  constexpr std::size_t few_steps = 10;
  constexpr double relative_tolerance = 1e-12;
  constexpr double rounding_of_bound = 1e-17;
  double previous = -1;
  for (std::size_t goal = few_steps; goal <= most_steps; goal += few_steps + goal / 8) {
    while (diagonal_.size() < goal && !exhausted()) step();
    const std::size_t steps = std::min(goal, diagonal_.size());
    const double value = estimate(end, steps);
    const bool exact = steps == diagonal_.size() && exhausted();
    if (exact ||
        std::abs(value - previous) <= relative_tolerance * value + rounding_of_bound * bound_) {
      return value;
    }
    previous = value;
  }
  return std::nullopt;
}

bool Lanczos::exhausted() const {
  constexpr double rounding = 1e-13;
  return !diagonal_.empty() && !(norm_ > rounding * diagonal_.front());
}

void Lanczos::step() {
  stop_point();
  apply_(current_, next_);
  double product = 0;
  for (std::size_t i = 0; i < next_.size(); ++i) {
    next_[i] -= norm_ * previous_[i];
    product += next_[i] * current_[i];
  }
  const double before = diagonal_.empty() ? 0 : norm_;
  coupling_.push_back(before * before);
  diagonal_.push_back(product);
  take_next_vector(product);
  bound_ = std::max(bound_, before + product + norm_);  // Gershgorin's
}

/// Makes `next_`, less its parts along `current_` and outside the space, the current unit vector.
void Lanczos::take_next_vector(double along_current) {
  double sum = 0;
  for (std::size_t i = 0; i < next_.size(); ++i) {
    next_[i] -= along_current * current_[i];
    sum += next_[i];
  }
  const double mean = space_ == Space::zero_sum ? sum / static_cast<double>(next_.size()) : 0;
  double squares = 0;
  for (double& entry : next_) {
    entry -= mean;
    squares += entry * entry;
  }
  norm_ = std::sqrt(squares);
  const double scale = norm_ > 0 ? 1 / norm_ : 0;
  for (double& entry : next_) entry *= scale;
  previous_.swap(current_);
  current_.swap(next_);
}

/// Of the tridiagonal matrix after so many steps, by bisection.
double Lanczos::estimate(End end, std::size_t steps) const {
  // A double has 53 bits, and the least eigenvalue may lie a further 27 below the bound.
  constexpr int halvings = 80;
  const std::size_t rank = end == End::least ? 0 : steps - 1;
  double low = 0;
  double high = 2 * bound_;
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = std::midpoint(low, high);
    if (middle == low || middle == high) break;
    (count_below(middle, steps) > rank ? high : low) = middle;
  }
  return high;
}

/// Sturm's count: the negative pivots of the shifted matrix.
std::size_t Lanczos::count_below(double shift, std::size_t steps) const {
  constexpr double nearly_zero = -1e-300;
  std::size_t count = 0;
  double pivot = 1;
  for (std::size_t k = 0; k < steps; ++k) {
    pivot = diagonal_[k] - shift - coupling_[k] / pivot;
    if (pivot == 0) pivot = nearly_zero;
    if (pivot < 0) ++count;
  }
  return count;
}

}  // namespace edas
