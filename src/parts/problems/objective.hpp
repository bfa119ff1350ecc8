// What can be computed of the whole cost f at one point, for the metrics and for finding x*.
#pragma once

#include <cmath>
#include <functional>
#include <span>

namespace edas {

/// How well a point fits some samples.
struct Goodness {
  double loss = 0;
  double accuracy = 0;
};

/// NaN for what was not asked for.
struct Scores {
  double loss = NAN;
  double loss_gap = NAN;
  double gradient_norm_sq = NAN;
  double accuracy = NAN;
  double test_loss = NAN;
  double test_accuracy = NAN;
};

/// What a score needs, or a problem offers, as bits.
using Means = unsigned;
namespace means {
enum : Means { loss = 1, least_loss = 2, gradient = 4, classes = 8, test_set = 16, optimum = 32 };
}

struct Objective {
  Means offers = 0;
  /// f without its l1 term. It fills in `gradient` unless that is empty.
  std::function<Goodness(std::span<const double> x, std::span<double> gradient)> training{};
  /// The test samples' mean loss, without any penalty.
  std::function<Goodness(std::span<const double> x)> test{};
  double l1 = 0;
  double least_loss = NAN;
  /// The accuracy of always naming the commonest class.
  double chance_accuracy = NAN;
  double chance_test_accuracy = NAN;

  /// Estimates from the sizes alone, in nanoseconds of a slow core. They are 0 without data.
  struct Costs {
    double update = 0;  ///< one agent's iteration
    double training = 0;
    double gradient = 0;  ///< on top of `training`
    double test = 0;
  } costs{};

  Scores score(std::span<const double> x, Means needs) const;
  double cost_of(Means needs) const;

  /// f with its l1 term, given the rest.
  double with_l1(double smooth_part, std::span<const double> x) const;
  /// One coordinate of the shortest subgradient of f, given the slope of the rest.
  double least_slope(double slope, double x) const;
};

}  // namespace edas
