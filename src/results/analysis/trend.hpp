#pragma once

#include "results/analysis/smoothing.hpp"
#include "results/model/run_results.hpp"

namespace edas {

/// The slopes of a curve on logarithmic axes, at the end of the run and half-way to it.
struct Course {
  explicit Course(const BinnedCurve& curve);

  Estimate at_end{};
  Estimate half_way{};
  double growth = 1;   ///< the factor from half-way to the end
  bool known = false;  ///< false when too few rounds are recorded
};

/// Whether it ends far above anything that its start or its first step explains. `large` is an
/// error that is large for the problem.
bool was_thrown_off(const Curve& curve, double large, bool first_step_may_overshoot);

/// The final mean error over that of the median group of trials.
double mean_over_median(const Curve& curve);
/// Whether that is more than the usual skew of a squared error explains.
bool few_trials_rule(const Curve& curve);

/// From the end of the run alone. `binned` is the curve's error, as far as it lies above rounding.
Trend find_trend(const Curve& curve, const BinnedCurve& binned);

}  // namespace edas
