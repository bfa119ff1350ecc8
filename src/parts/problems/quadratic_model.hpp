#pragma once

#include <cstddef>
#include <vector>

namespace edas {

/// f_i = (curvature[i] / 2) |x - center_i|^2, with N(0, noise^2) on each gradient coordinate.
struct QuadraticModel {
  std::size_t dimension = 1;
  std::vector<double> curvature{};  ///< one for all agents when they are equal, else one each
  std::vector<double> centers{};    ///< agent by agent, `dimension` numbers each
  double noise = 0;
};

}  // namespace edas
