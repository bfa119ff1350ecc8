#pragma once

#include <cmath>

#include "engine/exact/modes.hpp"

namespace edas {

/// The mean and the covariance of a linear recurrence's state, along each mode.
///
/// The covariance is kept as a factor F, with covariance F F'. Each column of F follows the
/// recurrence itself, so rounding does to it only what it does to a run. Rounding the covariance
/// would instead leak into what methods like EDAS conserve, and grow with 1 / stepsize^2.
class Moments {
 public:
  Moments(const LinearFlow& linear, double curvature, const std::vector<Mode>& modes,
          double first_alpha);

  void iterate(double alpha, Round k);

  double mean_of_x(std::size_t mode) { return modes_.column(0, 0).target().data[mode]; }
  double variance_of_x(std::size_t mode) {
    return columns_ == 1 ? 0 : std::pow(modes_.column(0, 1).target().data[mode], 2);
  }

 private:
  void fold_noise();
  void flush_tiny_numbers();

  std::size_t states_;
  std::size_t columns_;  ///< the mean, F, and the fresh noise
  Modes modes_;
};

}  // namespace edas
