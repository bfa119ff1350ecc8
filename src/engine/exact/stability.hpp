#pragma once

#include <optional>
#include <vector>

#include "engine/actors/scenario.hpp"

namespace edas {

/// Of constant stepsizes, on a quadratic problem with equal curvatures and an ideal network.
struct Stability {
  double largest = 0;  ///< 0 when none is stable
  bool small_ones_too = true;
};

/// `gaps` holds 1 - lambda for W's eigenvalues other than 1. Empty when the algorithm is not
/// linear, has coefficients that never settle, or is stable at any stepsize.
std::optional<Stability> find_stability(const Scenario& scenario, double curvature,
                                        const std::vector<double>& gaps);

}  // namespace edas
