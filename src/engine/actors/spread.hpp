#pragma once

#include <span>
#include <vector>

#include "base/kernels/snapshot.hpp"

namespace edas {

/// The mean of some agents' iterates and the squared distances from it, lane by lane.
///
/// Distances are first taken from the first agent, not from zero or x*, so one pass is accurate
/// even when the agents agree to many digits.
class Spread {
 public:
  static constexpr double vectors = 3;  ///< that one holds

  explicit Spread(const Shape& shape) : shape_(shape) {}

  void clear() { agents_ = 0; }
  void add(const double* iterates, std::size_t agents);
  /// In place of that, one agent in one lane at a time. In the end each lane must have all.
  void add_lane(const double* iterate, std::size_t lane);
  /// While lanes are being added.
  void transfer(Snapshot& snapshot);
  /// Ends the adding.
  void close();

  /// Takes in other agents, by the rule of Chan, Golub and LeVeque. Both must be closed.
  void merge(const Spread& other);

  /// The agents' mean squared distance from their mean.
  double consensus(std::size_t lane) const { return squares_[lane] / static_cast<double>(agents_); }
  /// The agents' mean squared distance from `optimum`.
  double error(std::size_t lane, std::span<const double> optimum) const;
  /// The agents' mean.
  std::vector<double> average(std::size_t lane) const;

 private:
  void make_room();

  Shape shape_;
  std::size_t agents_ = 0;
  LaneMask begun_ = 0;  ///< the lanes that `add_lane` has given an origin
  AlignedVector<double> origin_;
  AlignedVector<double> sums_;     ///< once closed, the mean's distance from the origin
  AlignedVector<double> squares_;  ///< once closed, one total a lane
};

}  // namespace edas
