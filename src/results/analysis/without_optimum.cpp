// A loss tends to an unknown floor, so its slope on logarithmic axes says nothing of convergence.
// What can be said is whether it blew up, and whose is lower at the end.
#include <fmt/format.h>

#include "base/support/terminal.hpp"
#include "results/analysis/advice.hpp"

namespace edas {
namespace {

Estimate final_loss(const Curve& curve) { return error_at(curve, curve.rounds.size() - 1, "loss"); }

/// Noise alone can leave a loss a little above a start that was good already.
bool ends_far_above_start(const Curve& curve) {
  const double start = curve["loss"].front();
  return curve["loss"].back() > start + std::abs(start) && start != 0;
}

/// Sets the trend and the advice, and returns any warning.
std::string judge_loss(const CaseSpec& spec, const PreparedCase& item, std::size_t index,
                       bool has_loss, AlgorithmFindings& findings) {
  const Curve& curve = findings.curve;
  if (!curve.diverged_round && !curve.stall.empty()) {
    findings.trend = Trend::stalled;
    return "stalled: " + curve.stall;
  }
  if (!curve.diverged_round && !(has_loss && ends_far_above_start(curve))) {
    findings.advice = note_chance(curve, item);
    return "";
  }
  findings.advice = joined_sentences(
      {explain_blow_up(item.algorithms[index], item, curve), note_chance(curve, item)});
  findings.trend = curve.diverged_round ? Trend::diverged : Trend::growing;
  return joined_sentences(
      {curve.diverged_round
           ? fmt::format("diverged at {}, where its curve stops.",
                         spec.time.moment(*curve.diverged_round))
           : fmt::format("ends with a loss of {:.3g}, far above the {:.3g} of its start.",
                         curve["loss"].back(), curve["loss"].front()),
       findings.advice});
}

}  // namespace

void conclude_from_loss(const CaseSpec& spec, const PreparedCase& item, CaseFindings& findings) {
  const bool has_loss = std::ranges::count(item.metrics, "loss") > 0;
  std::vector<AlgorithmFindings>& algorithms = findings.algorithms;
  for (std::size_t index = 0; index < algorithms.size(); ++index) {
    algorithms[index].transient_note = no_optimum_note;
    const std::string warning = judge_loss(spec, item, index, has_loss, algorithms[index]);
    if (!warning.empty())
      findings.warnings.push_back(printable(spec.algorithms[index].label) + " " + warning);
  }
  for (std::size_t first = 0; has_loss && first < algorithms.size(); ++first) {
    for (std::size_t second = first + 1; second < algorithms.size(); ++second) {
      if (algorithms[first].curve.diverged_round || algorithms[second].curve.diverged_round)
        continue;
      const Estimate one = final_loss(algorithms[first].curve);
      const Estimate other = final_loss(algorithms[second].curve);
      Comparison& pair = findings.comparisons.emplace_back(Comparison{first, second, one - other});
      if (surely_positive(other - one, std::abs(one.value), false)) pair.lower_error = first;
      if (surely_positive(one - other, std::abs(one.value), false)) pair.lower_error = second;
    }
  }
}

}  // namespace edas
