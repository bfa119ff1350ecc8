#pragma once

#include <optional>
#include <vector>

namespace edas {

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
