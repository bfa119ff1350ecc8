#pragma once

#include "base/kernels/tile.hpp"
#include "parts/problems/quadratic_model.hpp"

namespace edas {

/// out = curvature * (x - center) + noise, for each agent and lane of the tile.
void quadratic_gradient(const QuadraticModel& model, const Tile& tile, const double* x,
                        double* out);

}  // namespace edas
