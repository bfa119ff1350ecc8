// Takes the noise out of a curve by fitting a power law of the round around each point of it.
#pragma once

#include <vector>

#include "results/analysis/estimate.hpp"

namespace edas {

/// A transient time lies past so many of SGD's iterations, before which every algorithm is near its
/// start.
constexpr Round warm_up_iterations = 100;

/// The mean of a curve over recorded rounds that lie within about 5% of each other.
struct Bin {
  Round first = 0;
  Round last = 0;
  double position = 0;  ///< the mean of log(round + offset)
  double weight = 0;    ///< in proportion to its length in positions
  Estimate mean{};
};

struct Smoothed {
  Estimate level{};
  /// Of the level's logarithm against the position, for a positive curve. It always has a spread.
  Estimate slope{};
};

class BinnedCurve {
 public:
  /// The error from round 1 up to the last round at which it is above `floor`. Under the stepsize
  /// scale / (k + offset), errors are close to powers of k + offset. With a clock, an iteration of
  /// SGD takes `pace` rounds.
  BinnedCurve(const Curve& curve, double offset, double floor, double pace = 1);

  const std::vector<Bin>& bins() const { return bins_; }
  /// Whether the error ends at or below the floor, so that the bins stop short of its last round.
  bool has_sunk() const { return has_sunk_; }
  /// Both in rounds.
  double offset() const { return offset_; }
  Round warm_up() const { return warm_up_; }
  /// The last bin that begins at or before `round`, or else the first.
  std::size_t bin_of(double round) const;

  /// The difference, trial by trial, as far as both curves go.
  BinnedCurve minus(const BinnedCurve& other) const;

  /// From the widest window around the bin in which the curve has no bend that noise cannot
  /// explain.
  Smoothed smoothed(std::size_t bin) const;

 private:
  class Window;

  void measure_bins();

  double offset_;
  Round warm_up_;
  bool has_sunk_ = false;
  std::vector<Bin> bins_;
  std::vector<double> log_sizes_;  ///< of the means, kept off zero by their standard errors
  std::vector<double> noises_;     ///< about the standard deviation of each of those
};

}  // namespace edas
