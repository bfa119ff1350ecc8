#include "parts/problems/objective.hpp"

#include <algorithm>
#include <vector>

namespace edas {

double Objective::with_l1(double smooth_part, std::span<const double> x) const {
  double size = 0;
  for (const double value : x) size += std::abs(value);
  return smooth_part + l1 * size;
}

double Objective::least_slope(double slope, double x) const {
  return x == 0 ? slope - std::clamp(slope, -l1, l1) : slope + std::copysign(l1, x);
}

Scores Objective::score(std::span<const double> x, Means needs) const {
  Scores scores;
  if ((needs & means::loss) != 0) {
    std::vector<double> gradient((needs & means::gradient) != 0 ? x.size() : 0);
    const Goodness fit = training(x, gradient);
    scores.loss = with_l1(fit.loss, x);
    scores.loss_gap = std::max(scores.loss - least_loss, 0.0);  // rounding may put it below
    scores.accuracy = fit.accuracy;
    if (!gradient.empty()) scores.gradient_norm_sq = 0;
    for (std::size_t j = 0; j < gradient.size(); ++j)
      scores.gradient_norm_sq += std::pow(least_slope(gradient[j], x[j]), 2);
  }
  if ((needs & means::test_set) != 0) {
    const Goodness fit = test(x);
    scores.test_loss = fit.loss;
    scores.test_accuracy = fit.accuracy;
  }
  return scores;
}

double Objective::cost_of(Means needs) const {
  const auto part = [&](Means bit, double cost) { return (needs & bit) != 0 ? cost : 0; };
  return part(means::loss, costs.training) + part(means::gradient, costs.gradient) +
         part(means::test_set, costs.test);
}

}  // namespace edas
