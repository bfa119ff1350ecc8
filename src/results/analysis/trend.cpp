#include "results/analysis/trend.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/support/statistics.hpp"

namespace edas {
namespace {

/// A slope within this is flat: twice the rounds change the error by less than a tenth.
constexpr double flat_slope = 0.15;
/// A flat slope counts only if its interval rules out half the usual rate, which is 1 / k.
constexpr double half_usual_slope = 0.5;
/// Less than this is rounding.
constexpr double least_slope = 1e-9;

/// Whether no agent finished an iteration in the last half of the run.
bool stands_still(const Curve& curve, Round warm_up) {
  const std::vector<double>& iterations = curve["iterations"];
  std::size_t half = iterations.size() - 1;
  while (half > 0 && curve.rounds[half] > curve.rounds.back() / 2) --half;
  return curve.rounds.back() > warm_up && iterations[half] == iterations.back();
}

}  // namespace

Course::Course(const BinnedCurve& curve) {
  const std::vector<Bin>& bins = curve.bins();
  if (bins.size() < 2 || bins[bins.size() - 2].last < bins.back().last / 4) return;
  const Smoothed last = curve.smoothed(bins.size() - 1);
  const Smoothed earlier = curve.smoothed(curve.bin_of(bins.back().last / 2.0));
  at_end = last.slope;
  half_way = earlier.slope;
  growth = last.level.value / earlier.level.value;
  known = std::isfinite(at_end.high()) && std::isfinite(half_way.high());
}

bool was_thrown_off(const Curve& curve, double large, bool first_step_may_overshoot) {
  constexpr double far_at_peak = 1e6;
  constexpr double far_at_end = 1e4;
  // The first step shows how far noise and the agents' own costs can carry them. A later row may
  // stand in for it, unless the harm may be done by then.
  const std::vector<double>& errors = curve["error"];
  const std::vector<double>& iterations = curve["iterations"];
  for (std::size_t row = 1; row + 1 < errors.size() && iterations[row - 1] < 1; ++row) {
    if (iterations[row] <= 1 || !first_step_may_overshoot) large = std::max(large, errors[row]);
  }
  return !errors.empty() && errors.back() > large &&
         (errors.back() > far_at_end * large || std::ranges::max(errors) > far_at_peak * large);
}

double mean_over_median(const Curve& curve) {
  const TrialGroups& groups = curve.groups;
  if (groups.size() == 0 || curve.rounds.empty()) return 1;
  std::vector<double> means(groups.sums.end() - std::ssize(groups.trials), groups.sums.end());
  for (std::size_t group = 0; group < means.size(); ++group) means[group] /= groups.trials[group];
  const double median = median_of(means);
  return median > 0 ? error_at(curve, curve.rounds.size() - 1).value / median : 1;
}

bool few_trials_rule(const Curve& curve) {
  // In one dimension an error is a squared normal number, whose mean is 2.2 times its median. By
  // chance, fewer than one run in a hundred passes these ratios.
  const std::vector<double>& trials = curve.groups.trials;
  if (trials.size() < 3) return false;
  const double ratio = trials.size() < 8   ? 1000
                       : trials.back() < 2 ? 20
                       : trials.back() < 4 ? 5
                                           : 3;
  return mean_over_median(curve) > ratio;
}

Trend find_trend(const Curve& curve, const BinnedCurve& binned) {
  if (curve.diverged_round) return Trend::diverged;
  if (!curve.stall.empty() || stands_still(curve, binned.warm_up())) return Trend::stalled;
  if (binned.has_sunk()) return Trend::converging;
  const Course course(binned);
  if (!course.known) return Trend::unclear;
  const Estimate& slope = course.at_end;
  // Neither noise nor an oscillation rises for long, or far.
  constexpr double far = 100;
  if ((course.growth > far && slope.high() > 0) ||
      (course.growth > 1 && slope.low() > flat_slope && course.half_way.low() > 0)) {
    return Trend::growing;
  }
  // A far fall counts though the slope is unsure, unless it has surely ended.
  if (course.growth < 1 / far && !(std::abs(slope.value) + slope.margin() < flat_slope)) {
    return Trend::converging;
  }
  if (slope.high() < -flat_slope && course.growth < 1) return Trend::converging;
  // A small stepsize gives a slight slope too, but not one that fades as it does near a floor.
  constexpr double fading = 0.9;
  if (slope.high() < -least_slope && slope.high() < fading * course.half_way.low())
    return Trend::converging;
  const bool flat = std::abs(slope.value) + slope.margin() < half_usual_slope &&
                    std::abs(slope.value) < flat_slope + slope.standard_error();
  return flat ? Trend::levelled : Trend::unclear;
}

}  // namespace edas
