#include <algorithm>
#include <cmath>

#include "results/analysis/analysis.hpp"
#include "results/analysis/transient.hpp"

namespace edas {
namespace {

/// A noisy curve is last above a level well after its expectation is, so it is smoothed first.
class SmoothedError {
 public:
  explicit SmoothedError(const BinnedCurve& curve) : curve_(curve) {
    for (std::size_t bin = 0; bin < curve.bins().size(); ++bin) {
      const Estimate level = curve.smoothed(bin).level;
      logarithms_.push_back(logarithm(level.value > 0 ? level : curve.bins()[bin].mean));
    }
  }

  Crossing crossing(double level) const {
    std::vector<Estimate> ratios;
    for (std::size_t bin = logarithms_.size(); bin-- > 0;) {
      ratios.push_back(logarithms_[bin] - Estimate{std::log(level)});
      if (ratios.back().low() > 0) break;
    }
    std::ranges::reverse(ratios);
    return find_crossing(ratios, curve_, 0);
  }

 private:
  const BinnedCurve& curve_;
  std::vector<Estimate> logarithms_;
};

}  // namespace

void find_milestones(const BinnedCurve& binned, const PreparedCase& item, const TimeScale& time,
                     Outcome& outcome) {
  const Curve& curve = outcome.curve;
  constexpr int most_milestones = 40;
  const std::vector<double>& errors = curve["error"];
  if (curve.diverged_round || errors.empty() || errors.front() <= 0) return;
  const SmoothedError smoothed(binned);
  const auto seconds = [&](double round) {
    return std::min(round * time.shown_after(1), time.shown_after(curve.rounds.back()));
  };
  const bool has_no_noise =
      item.problem->facts.gradient_variance == 0 && item.graph->phases.size() < 2;
  const int first = static_cast<int>(std::ceil(std::log10(errors.front()))) - 1;
  for (int exponent = first; exponent > first - most_milestones; --exponent) {
    const double level = std::pow(10, exponent);
    Crossing crossing = smoothed.crossing(level);
    // The bins leave out the fall to the first recorded round, and that into rounding.
    if (has_no_noise || crossing.immediate || (binned.has_sunk() && !crossing.round))
      crossing.round = curve.round_to_stay_below(level);
    if (!crossing.round || level < item.rounding_error) break;
    Interval& reached = outcome.milestones[exponent] = {seconds(*crossing.round)};
    if (crossing.low) reached.low = std::min(seconds(*crossing.low), reached.value);
    if (crossing.high) reached.high = std::max(seconds(*crossing.high), reached.value);
  }
}

}  // namespace edas
