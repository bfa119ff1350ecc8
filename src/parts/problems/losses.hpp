// The loss of one sample.
#pragma once

#include <algorithm>
#include <cmath>

namespace edas {

/// The first three take one prediction, and the last a score for each class.
enum class Loss { logistic, squared, hinge, cross_entropy };

inline double loss_of(Loss loss, double prediction, double target) {
  if (loss == Loss::squared) return (prediction - target) * (prediction - target) / 2;
  const double margin = target * prediction;
  if (loss == Loss::logistic)
    return std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
  const double shortfall = std::max(1 - margin, 0.0);
  return margin <= 0 ? 0.5 - margin : shortfall * shortfall / 2;
}

/// Its derivative with respect to the prediction.
inline double slope_of(Loss loss, double prediction, double target) {
  if (loss == Loss::squared) return prediction - target;
  if (loss == Loss::hinge) return -target * std::clamp(1 - target * prediction, 0.0, 1.0);
  return -target / (1 + std::exp(target * prediction));
}

/// A bound on its second derivative.
inline double largest_curvature(Loss loss) {
  return loss == Loss::logistic ? 0.25 : loss == Loss::cross_entropy ? 0.5 : 1;
}

}  // namespace edas
