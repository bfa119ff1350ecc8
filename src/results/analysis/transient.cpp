#include "results/analysis/transient.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace edas {
namespace {

/// The logarithm of the error over twice SGD's, from the last bin at which it is surely positive,
/// or else from the first past the warm-up.
///
/// SGD's error is noisy but a simple curve, while the excess over it, trial by trial, is precise
/// but may fall steeply. So each is smoothed apart, in a window that suits it.
std::vector<Estimate> last_log_ratios(const BinnedCurve& curve, const BinnedCurve& sgd) {
  constexpr double least_ratio = 1e-3;  // a fit can overshoot below 0
  const BinnedCurve excess = curve.minus(sgd);
  std::vector<Estimate> ratios;
  for (std::size_t bin = sgd.bins().size(); bin-- > 0 && sgd.bins()[bin].first > sgd.warm_up();) {
    Estimate base = sgd.smoothed(bin).level;
    if (!(base.value > 0)) base = sgd.bins()[bin].mean;
    const Estimate error =
        bin < excess.bins().size() ? base + excess.smoothed(bin).level : Estimate();
    ratios.push_back(error.value > least_ratio * base.value
                         ? logarithm(error) - logarithm(transient_ratio * base)
                         : Estimate{std::log(least_ratio)});
    if (ratios.back().low() > 0) break;
  }
  std::ranges::reverse(ratios);
  return ratios;
}

/// The part of the way from one bin to the next in which a line between these values is positive.
double positive_part(double from, double to) {
  if (from <= 0 && to <= 0) return 0;
  return (std::max(from, 0.0) + std::max(to, 0.0)) / (std::abs(from) + std::abs(to));
}

}  // namespace

std::optional<Round> find_first_crossing(const Curve& curve, const Curve& sgd, Round warm_up) {
  const std::vector<double>& error = curve["error"];
  const std::vector<double>& base = sgd["error"];
  for (std::size_t row = 0; row < std::min(error.size(), base.size()); ++row) {
    if (curve.rounds[row] > warm_up && error[row] <= transient_ratio * base[row]) {
      return curve.rounds[row];
    }
  }
  return std::nullopt;
}

TransientTime read_transient_time(const Curve& curve, const Curve& sgd, Round last) {
  const std::vector<double>& error = curve["error"];
  const std::vector<double>& base = sgd["error"];
  std::optional<Round> time;
  Round last_above = warm_up_iterations;
  for (std::size_t row = 0; row < error.size() && curve.rounds[row] <= last; ++row) {
    if (curve.rounds[row] <= warm_up_iterations) continue;
    if (error[row] > transient_ratio * base[row]) {
      time.reset();
      last_above = curve.rounds[row];
    } else if (!time) {
      time = curve.rounds[row];
    }
  }
  if (!time) return {};
  return {time, last_above + 1, time, last_above == warm_up_iterations};
}

Crossing find_crossing(const std::vector<Estimate>& ratios, const BinnedCurve& curve,
                       Round earliest) {
  if (ratios.empty() || ratios.back().low() > 0) return {};
  const std::span<const Bin> bins = std::span(curve.bins()).last(ratios.size());

  // The interval ends where all the bins that follow are surely below.
  Crossing time;
  if (ratios.front().has_spread()) {
    time.low = ratios.front().low() > 0 ? bins.front().first : earliest;
    for (std::size_t bin = bins.size(); bin-- > 0 && ratios[bin].high() <= 0;) {
      time.high = bins[bin].last;
    }
  }
  // Noise is largest at the end of the run, and there undoes no crossing that was sure before.
  std::size_t end = bins.size();
  if (ratios.back().value > 0) {
    while (end > 0 && ratios[end - 1].high() > 0) --end;
    if (end == 0) return time;
  }
  // Where the smoothed ratio crosses more than once, the stretches above are laid end to end.
  double position = bins.front().position;
  for (std::size_t bin = 0; bin + 1 < end; ++bin) {
    position += (bins[bin + 1].position - bins[bin].position) *
                positive_part(ratios[bin].value, ratios[bin + 1].value);
  }
  time.immediate = position == bins.front().position;
  const double round = time.immediate ? 0 : std::exp(position) - curve.offset();
  time.round = std::clamp<double>(round, bins.front().first, bins.back().last);
  return time;
}

TransientTime estimate_transient_time(const BinnedCurve& curve, const BinnedCurve& sgd) {
  const auto [round, low, high, immediate] =
      find_crossing(last_log_ratios(curve, sgd), sgd, sgd.warm_up() + 1);
  return {round ? std::optional(static_cast<Round>(std::lround(*round))) : std::nullopt, low, high,
          immediate};
}

}  // namespace edas
