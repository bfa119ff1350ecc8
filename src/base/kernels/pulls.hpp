// Mixing where each link of each trial has a weight of its own, or finds its neighbour's message in
// another place.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "base/kernels/tile.hpp"

namespace edas {

/// What one link adds to a sum: weight * (theirs - base). Both point at one cell's vector.
struct Pull {
  const double* theirs;
  const double* base;
  double weight;
};

/// Adds up own_weight * own and some pulls, for one cell after another. The vectors that it reads
/// have their coordinates side by side, and `out` has the batch's lanes between them.
template <std::size_t most_coordinates>
class ShortPullSum {
 public:
  static constexpr bool is_scalar = most_coordinates == 1;

  explicit ShortPullSum(const Shape& shape) : dimension_(shape.dimension), lanes_(shape.lanes) {}

  void add(const Pull& pull) {
    for (std::size_t j = 0; j < dimension(); ++j)
      sums_[j] += pull.weight * (pull.theirs[j] - pull.base[j]);
  }
  void finish(double own_weight, const double* own, double* out) {
    for (std::size_t j = 0; j < dimension(); ++j)
      out[j * lanes_] = own_weight * own[j] + std::exchange(sums_[j], 0);
  }

 private:
  std::size_t dimension() const { return is_scalar ? 1 : dimension_; }

  std::size_t dimension_, lanes_;
  std::array<double, most_coordinates> sums_{};
};

/// The same for long vectors, which it goes through when it has all the pulls.
class LongPullSum {
 public:
  static constexpr bool is_scalar = false;

  explicit LongPullSum(const Shape& shape) : shape_(shape) { pulls_.clear(); }

  void add(const Pull& pull) { pulls_.push_back(pull); }
  void finish(double own_weight, const double* own, double* out);

 private:
  static inline thread_local std::vector<Pull> pulls_of_thread;

  const Shape& shape_;
  std::vector<Pull>& pulls_ = pulls_of_thread;
};

/// Calls `action` with the sum that suits the shape.
template <class Action>
void with_pull_sum(const Shape& shape, const Action& action) {
  if (shape.dimension == 1) return action(ShortPullSum<1>(shape));
  if (shape.dimension < wide_dimension) return action(ShortPullSum<wide_dimension>(shape));
  action(LongPullSum(shape));
}

/// A mixing matrix whose links are present in some lanes and absent in others.
struct SampledMatrix {
  const std::uint32_t* first_link;  ///< by agent
  const std::uint32_t* sender;      ///< by link, as are the next two
  const LaneMask* present;
  const double* weight;
  double own_weight;
  bool by_differences;
  /// By cell, or null. A term by differences is multiplied by its receiver's, and any other by that
  /// of the agent whose value it is.
  const double* shares;
};

/// Mixes for some agents, from the messages of all.
void mix_sampled(const SampledMatrix& matrix, const Shape& shape, AgentRange agents,
                 const double* messages, double* out);

}  // namespace edas
