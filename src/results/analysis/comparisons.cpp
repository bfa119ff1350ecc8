// Algorithms share their noise, so a difference is far surer than the two numbers that it parts.
#include <cmath>

#include "parts/language/flow.hpp"
#include "results/analysis/analysis.hpp"

namespace edas {
namespace {

/// Whether a difference of numbers of about this `size` is beyond doubt.
bool surely_positive(const Estimate& difference, double size, bool certain) {
  // Two ways of writing one method differ by rounding, which must not name a winner.
  constexpr double least_relative_difference = 1e-9;
  return (certain || difference.has_spread()) &&
         difference.low() > least_relative_difference * size;
}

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

Estimate final_value(const Case& found, std::size_t algorithm) {
  const Curve& curve = found.outcomes[algorithm].curve;
  return error_at(curve, curve.rounds.size() - 1, found.lead());
}

/// Whether the first of two algorithms surely beats the second.
using Beats = std::function<bool(std::size_t, std::size_t)>;

std::vector<Comparison> compare_pairs(const Case& found, const Beats& ends_lower,
                                      const Beats& catches_up_sooner) {
  const std::vector<Outcome>& outcomes = found.outcomes;
  std::vector<Comparison> comparisons;
  for (std::size_t first = 0; first < outcomes.size(); ++first) {
    for (std::size_t second = first + 1; second < outcomes.size(); ++second) {
      if (outcomes[first].diverged() || outcomes[second].diverged()) continue;
      const auto winner = [&](const Beats& beats) {
        return beats(second, first)   ? outcomes[second].label
               : beats(first, second) ? outcomes[first].label
                                      : "";
      };
      const Estimate difference = final_value(found, first) - final_value(found, second);
      comparisons.push_back({{outcomes[first].label, outcomes[second].label},
                             difference.has_spread()
                                 ? Interval{difference.value, difference.low(), difference.high()}
                                 : Interval{difference.value},
                             winner(ends_lower),
                             winner(catches_up_sooner)});
    }
  }
  return comparisons;
}

}  // namespace

std::vector<Comparison> compare_errors(const Case& found, const std::vector<BinnedCurve>& binned,
                                       const CaseSpec& spec, const PreparedCase& item) {
  std::vector<bool> certain(binned.size());
  for (std::size_t index = 0; index < certain.size(); ++index)
    certain[index] = is_certain(spec, item, index);
  const auto ends_lower = [&](std::size_t one, std::size_t other) {
    // One trial in a thousand is a millionth of its expectation, so this needs no interval.
    constexpr double beyond_luck = 1e6;
    const Estimate lower = final_value(found, one);
    const Estimate higher = final_value(found, other);
    return !binned[other].has_sunk() &&
           (surely_positive(higher - lower, lower.value, certain[one] && certain[other]) ||
            higher.value > beyond_luck * std::max(lower.value, item.rounding_error));
  };
  const auto catches_up_sooner = [&](std::size_t one, std::size_t other) {
    const TransientTime& own = found.outcomes[one].transient;
    return !own.may_not_last && one != item.baseline && other != item.baseline &&
           crosses_first(own, found.outcomes[other].transient, binned[one], binned[other],
                         spec.exact);
  };
  return compare_pairs(found, ends_lower, catches_up_sooner);
}

std::vector<Comparison> compare_losses(const Case& found) {
  const auto ends_lower = [&](std::size_t one, std::size_t other) {
    const Estimate lower = final_value(found, one);
    return surely_positive(final_value(found, other) - lower, std::abs(lower.value), false);
  };
  return compare_pairs(found, ends_lower, [](std::size_t, std::size_t) { return false; });
}

}  // namespace edas
