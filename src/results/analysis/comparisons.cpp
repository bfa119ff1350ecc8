// Algorithms share their noise, so a difference is far surer than the two numbers that it parts.
#include <cmath>

#include "parts/language/flow.hpp"
#include "results/analysis/findings.hpp"

namespace edas {
namespace {

/// Either the intervals are apart, or the second's error is above the first's wherever the first
/// may have come down to twice SGD's.
bool crosses_first(const TransientTime& first, const TransientTime& second,
                   const BinnedCurve& first_error, const BinnedCurve& second_error, bool exact) {
  if (!first.round || !first.high || second.round.value_or(never) <= *first.round) return false;
  // Without an interval, the second is surely above at the end.
  if (*first.high < second.low.value_or(never)) return true;
  if (exact || first.immediate || first_error.bins().empty()) return false;
  const BinnedCurve difference = second_error.minus(first_error);
  for (std::size_t bin = first_error.bin_of(*first.low); bin <= first_error.bin_of(*first.high);
       ++bin) {
    if (bin >= difference.bins().size() ||
        !surely_positive(difference.smoothed(bin).level, first_error.bins()[bin].mean.value,
                         false)) {
      return false;
    }
  }
  return true;
}

/// Whether every trial of the algorithm gives the same curve, so that one is as good as many.
bool is_certain(const CaseSpec& spec, const PreparedCase& item, std::size_t algorithm) {
  if (spec.exact) return true;
  const AlgorithmEntry& entry = item.algorithms[algorithm].scenario.info;
  // One in C++ alone may draw numbers of its own.
  return item.problem->facts.gradient_variance == 0 && !spec.random_start &&
         item.network->ideal() && spec.graph.sample.type == SampleSpec::Type::whole && entry.flow &&
         !entry.flow->compresses();
}

}  // namespace

bool surely_positive(const Estimate& difference, double size, bool certain) {
  // Two ways of writing one method differ by rounding, which must not name a winner.
  constexpr double least_relative_difference = 1e-9;
  return (certain || difference.has_spread()) &&
         difference.low() > least_relative_difference * size;
}

std::vector<Comparison> compare_pairs(const std::vector<AlgorithmFindings>& algorithms,
                                      const std::vector<BinnedCurve>& binned, const CaseSpec& spec,
                                      const PreparedCase& item) {
  // One trial in a thousand is a millionth of its expectation, so this needs no interval.
  constexpr double beyond_luck = 1e6;
  const auto final_error = [&](std::size_t index) {
    return error_at(algorithms[index].curve, algorithms[index].curve.rounds.size() - 1);
  };
  std::vector<bool> certain(algorithms.size());
  for (std::size_t index = 0; index < certain.size(); ++index)
    certain[index] = is_certain(spec, item, index);
  std::vector<Comparison> comparisons;
  for (std::size_t first = 0; first < algorithms.size(); ++first) {
    for (std::size_t second = first + 1; second < algorithms.size(); ++second) {
      if (algorithms[first].curve.diverged_round || algorithms[second].curve.diverged_round)
        continue;
      Comparison& pair = comparisons.emplace_back(
          Comparison{first, second, final_error(first) - final_error(second)});
      for (const auto& [one, other] : {std::pair{first, second}, {second, first}}) {
        const Estimate lower = final_error(one);
        const Estimate higher = final_error(other);
        if (!binned[other].has_sunk() &&
            (surely_positive(higher - lower, lower.value, certain[one] && certain[other]) ||
             higher.value > beyond_luck * std::max(lower.value, item.rounding_error))) {
          pair.lower_error = one;
        }
        if (!algorithms[one].transient_may_not_last && one != item.baseline &&
            other != item.baseline &&
            crosses_first(algorithms[one].transient, algorithms[other].transient, binned[one],
                          binned[other], spec.exact)) {
          pair.shorter_transient = one;
        }
      }
    }
  }
  return comparisons;
}

}  // namespace edas
