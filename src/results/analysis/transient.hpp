#pragma once

#include <optional>

#include "results/analysis/smoothing.hpp"
#include "results/model/transient_time.hpp"

namespace edas {

/// The transient ends when the error stays within this many times SGD's.
constexpr double transient_ratio = 2;

/// A transient time for any level, before it is rounded to a whole round.
struct Crossing {
  std::optional<double> round{};
  std::optional<Round> low{};
  std::optional<Round> high{};
  bool immediate = false;
};

/// Where logarithms of ratios come down to 0 for good. They are for the curve's last bins, from the
/// last that is surely positive, or else from the first at which a crossing counts: `earliest`.
Crossing find_crossing(const std::vector<Estimate>& ratios, const BinnedCurve& curve,
                       Round earliest);

/// The first recorded round past the warm-up with an error of at most twice SGD's.
std::optional<Round> find_first_crossing(const Curve& curve, const Curve& sgd,
                                         Round warm_up = warm_up_iterations);

/// For exact curves, as far as the round `last`. The interval is the gap between recorded rounds.
TransientTime read_transient_time(const Curve& curve, const Curve& sgd, Round last);

/// For sampled curves, as far as SGD's bins go.
TransientTime estimate_transient_time(const BinnedCurve& curve, const BinnedCurve& sgd);

}  // namespace edas
