#include "results/analysis/scaling_fit.hpp"

#include <cmath>

namespace edas {

std::optional<ScalingFit> fit_scaling(const std::vector<SizedTransient>& points) {
  // A straight line: y = log(time / n) = log(constant) + exponent * x, where x = -log(gap).
  struct Sample {
    double x;
    double y;
  };
  std::vector<Sample> samples;
  for (const SizedTransient& point : points) {
    const Sample sample{-std::log(point.spectral_gap),
                        std::log(point.transient_time / point.agents)};
    if (std::isfinite(sample.x) && std::isfinite(sample.y)) samples.push_back(sample);
  }

  const auto count = static_cast<double>(samples.size());
  Sample mean{0, 0};
  for (const Sample& sample : samples) {
    mean.x += sample.x / count;
    mean.y += sample.y / count;
  }
  double xx = 0;
  double xy = 0;
  for (const Sample& sample : samples) {
    xx += (sample.x - mean.x) * (sample.x - mean.x);
    xy += (sample.x - mean.x) * (sample.y - mean.y);
  }
  // Gaps that differ only by an eigensolver's error are one gap.
  if (std::sqrt(xx) < 1e-6) return std::nullopt;

  ScalingFit fit;
  fit.exponent.value = xy / xx;
  fit.constant.value = std::exp(mean.y - fit.exponent.value * mean.x);
  // Nearly equal gaps with unequal times can give a line too steep to mean anything.
  if (!std::isnormal(fit.constant.value)) return std::nullopt;
  if (samples.size() == 2) return fit;

  double variance = 0;
  for (const Sample& sample : samples) {
    const double residual = sample.y - mean.y - fit.exponent.value * (sample.x - mean.x);
    variance += residual * residual / (count - 2);
  }
  fit.exponent.standard_error = std::sqrt(variance / xx);
  fit.constant.standard_error =
      fit.constant.value * std::sqrt(variance * (1 / count + mean.x * mean.x / xx));
  return fit;
}

}  // namespace edas
