#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "model/curve.hpp"

namespace edas {

/// The definition of the transient time looks only past this round.
constexpr Round transient_warm_up = 100;

/// The first recorded round past 100 with an error of at most twice SGD's, and its 95% interval.
/// Whatever was not reached is empty, as is the interval of a single trial. All is empty when
/// either curve diverged, because the two then never settle at one rate.
struct TransientTime {
  std::optional<Round> round{};
  std::optional<Round> low{};
  std::optional<Round> high{};
};

TransientTime find_transient_time(const Curve& curve, const Curve& sgd);

struct SizedTransient {
  double agents = 0;
  double spectral_gap = 0;
  double transient_time = 0;
};

/// transient time = constant * n / (1 - lambda_2)^exponent, by least squares on the logarithms.
struct ScalingFit {
  double constant = 0;
  double exponent = 0;
  /// Empty for two points, which leave no residual to judge by.
  std::optional<double> constant_se{};
  std::optional<double> exponent_se{};
};

/// Empty without two different spectral gaps.
std::optional<ScalingFit> fit_scaling(const std::vector<SizedTransient>& points);

}  // namespace edas
