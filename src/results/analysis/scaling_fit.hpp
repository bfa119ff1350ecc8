#pragma once

#include <optional>
#include <vector>

#include "results/model/run_results.hpp"

namespace edas {

struct SizedTransient {
  double agents = 0;
  double spectral_gap = 0;
  double transient_time = 0;
};

/// transient time = constant * n / (1 - lambda_2)^exponent, by least squares on the logarithms.
/// Two points leave no residual, and so no standard errors.
struct ScalingFit {
  Mean constant{};
  Mean exponent{};
};

/// Empty without two different spectral gaps.
std::optional<ScalingFit> fit_scaling(const std::vector<SizedTransient>& points);

}  // namespace edas
