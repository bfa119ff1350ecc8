#include "results/analysis/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parts/language/flow.hpp"
#include "parts/stepsizes/suggestions.hpp"

namespace edas {
namespace {

/// Whether the user's own statements divide by, or take a root or logarithm of, what may be 0.
bool may_leave_its_domain(const AlgorithmEntry& entry) {
  using recurrence::Op;
  if (!entry.is_users_recurrence()) return false;
  const recurrence::Flow& flow = *entry.flow;
  return flow.find([&](const recurrence::Node& node) {
    const bool partial =
        node.op == Op::divide || node.op == Op::power || node.op == Op::sqrt || node.op == Op::log;
    return partial && !flow[node.arguments.at(node.op == Op::divide ? 1 : 0)].constant;
  }) != nullptr;
}

bool has_weight_that_drains(const Scenario& scenario) {
  const auto is_weight = [](const MessagePart& part) {
    return part.scalar && (part.mixing == Mixing::push || part.mixing == Mixing::total);
  };
  return std::ranges::any_of(scenario.info.message, is_weight) &&
         (meets_faults(scenario) || scenario.graph->changes());
}

/// Noise spreads like a power of the rounds, and an instability grows exponentially.
bool drifts_with_noise(const Run& run) {
  constexpr double steepest_drift = 8;  // the factor when the rounds double
  return run.outcome.trend == Trend::growing && !run.was_thrown_off &&
         known_obstacle(run.algorithm, run.item).empty() &&
         Course(run.binned).growth < steepest_drift;
}

/// Local steps contract the error as often in an iteration as a larger mu would.
double mu_per_iteration(const Run& run) {
  const AlgorithmEntry& entry = run.algorithm.scenario.info;
  const bool has_local_steps = entry.flow && !entry.flow->text.local.empty();
  return run.facts().mu.value_or(0) * (has_local_steps ? entry.flow->text.local_steps : 1);
}

/// Only then is it known what a stepsize does: edas cannot tell a recurrence's bias from its floor.
bool is_ruled_by_stepsize(const Run& run) {
  return !run.algorithm.scenario.info.is_users_recurrence() && mu_per_iteration(run) > 0 &&
         known_obstacle(run.algorithm, run.item).empty();
}

/// With scale * mu below 1/2, the error falls more slowly than 1 / k.
std::string blame_fast_decay(const Run& run) {
  const Stepsize& stepsize = run.stepsize();
  if (!stepsize.harmonic || !is_ruled_by_stepsize(run) || run.iterations() < warm_up_iterations)
    return "";
  const double mu = mu_per_iteration(run);
  const double theta = stepsize.harmonic->scale * mu;
  const std::vector<double>& errors = run.outcome.curve["error"];
  // What the slow decay leaves of the start must be about what the run has left.
  const double left = std::pow(1 + run.iterations() / stepsize.harmonic->offset, -2 * theta);
  constexpr double margin = 4;
  const double share = errors.back() / errors.front();
  if (theta >= 0.5 || share < left / margin || share >= 1) return "";
  return fmt::format(
      "The stepsize shrinks too fast, since scale times mu{} is {:.3g}, below 1/2. {}",
      mu == run.facts().mu ? "" : " times local_steps", theta, suggest_diminishing(stepsize, mu));
}

std::string explain_floor(const Run& run) {
  if (std::string cause = blame_fast_decay(run); !cause.empty()) return cause;
  std::string seen = fmt::format("Its error has levelled off at about {:.2g}.",
                                 error_at(run.outcome.curve, run.last_row()).value);
  // A diminishing stepsize must have the time to fall well below this one.
  constexpr double least_contractions = 12;
  const double mu = mu_per_iteration(run);
  if (!is_ruled_by_stepsize(run) ||
      run.stepsize().constant.value_or(0) * mu * run.iterations() < least_contractions) {
    return seen;
  }
  return fmt::format("{} A constant stepsize leaves a floor. {}", seen,
                     suggest_diminishing(run.stepsize(), mu));
}

/// This and the two notes below are for a run that has not blown up.
std::string explain_trend(const Run& run) {
  const Trend trend = run.outcome.trend;
  if (trend == Trend::converging) return blame_fast_decay(run);
  if (std::string obstacle = known_obstacle(run.algorithm, run.item); !obstacle.empty())
    return obstacle;
  if (trend == Trend::stalled) return "Its agents wait or sleep to the end of the run.";
  if (trend == Trend::growing) {
    const std::vector<double>& errors = run.outcome.curve["error"];
    constexpr double near = 0.01;
    return errors.front() <= near * errors.back() ? "Its error rises slowly, from a start near x*."
                                                  : "Its error rises slowly.";
  }
  if (trend == Trend::levelled) return explain_floor(run);
  if (!Course(run.binned).known) return "Too few of the last rounds are recorded to show a trend.";
  return run.few_trials_rule ? "" : "The end of the run shows no clear trend.";
}

std::string note_few_trials(const Run& run) {
  if (!run.few_trials_rule) return "";
  return fmt::format(
      "A few trials make most of its final mean error, which is {:.2g} times that of the median "
      "{}. "
      "The metric error_median shows the usual trial.",
      mean_over_median(run.outcome.curve),
      run.spec.trials > TrialGroups::most ? "group of trials" : "trial");
}

std::string note_period(const Run& run) {
  const Curve& curve = run.outcome.curve;
  constexpr double notable = 1.5;
  const double last = curve["error"].back();
  const double mean = error_at(curve, run.last_row()).value;
  if (std::max(mean, last) <= std::max(notable * std::min(mean, last), run.item.rounding_error))
    return "";
  return fmt::format(
      "Its error averages {:.2g} over the graph's last period, though it is {:.2g} at the last "
      "round. The trend, the transient time and the comparisons use whole periods.",
      mean, last);
}

}  // namespace

bool meets_faults(const Scenario& scenario) {
  return !scenario.info.centralised && !scenario.network->ideal() &&
         scenario.network->policy() == NetworkSpec::Policy::stale;
}

std::string known_obstacle(const PreparedAlgorithm& algorithm, const PreparedCase& item) {
  if (!algorithm.breaches.empty()) return "It " + algorithm.breaches.front().text();
  if (algorithm.scenario.info.centralised || item.damage.empty()) return "";
  return item.damage.front().text();
}

std::string blame_function(const Curve& curve, const PreparedCase& item) {
  constexpr double far = 100;  // times the length of x* and the start
  if (!curve.diverged_round || !curve.non_finite) return "";
  const auto [sample, agent, length, value] = *curve.non_finite;
  if (!(length <= far * std::sqrt(item.large_error))) return "";
  return fmt::format(
      "Your {} returned {} at a point of length {:.3g}. Make the function give finite numbers "
      "there.",
      agent == NonFinite::of_loss ? "loss" : fmt::format("gradient for agent {:.0f}", agent),
      std::isnan(value) ? "NaN" : "an infinite number", length);
}

std::string explain_blow_up(const PreparedAlgorithm& algorithm, const PreparedCase& item,
                            const Curve& curve) {
  if (std::string cause = blame_function(curve, item); !cause.empty()) return cause;
  if (std::string obstacle = known_obstacle(algorithm, item); !obstacle.empty()) return obstacle;
  const Scenario& scenario = algorithm.scenario;
  const bool surely_overshoots = scenario.stepsize.first() * item.problem->facts.mu.value_or(0) > 2;
  if (has_weight_that_drains(scenario) && !surely_overshoots) {
    return "It divides by a push-sum weight, which drains from an agent that sends more than it "
           "hears, as during a burst of losses or beside a slow neighbour. The error can then "
           "explode, whatever the stepsize.";
  }
  if (!scenario.info.reads_stepsize()) return "Its statements never read alpha.";
  if (curve.diverged_round && may_leave_its_domain(scenario.info)) {
    return "Either it grew without bound, or a statement gave no finite number, as 0/0 and log(0) "
           "do.";
  }
  if (scenario.info.is_users_recurrence())
    return "The cause may lie in its statements or its stepsize.";
  if (scenario.info.flow && scenario.info.flow->compresses())
    return "The cause may lie in its gamma or its stepsize.";
  return fmt::format("The stepsize {} may be too large for it. {}", scenario.stepsize.formula,
                     suggest_smaller(scenario.stepsize, item.problem->facts));
}

bool blew_up(const Run& run) {
  const Trend trend = run.outcome.trend;
  return trend == Trend::diverged || (trend == Trend::growing && !drifts_with_noise(run));
}

std::string advise_on_trend(const Run& run) {
  if (blew_up(run)) return explain_blow_up(run.algorithm, run.item, run.outcome.curve);
  return joined_sentences({note_few_trials(run), note_period(run), explain_trend(run)});
}

std::string describe_growth(const Run& run) {
  const std::vector<double>& errors = run.outcome.curve["error"];
  return run.was_thrown_off && errors.back() < std::ranges::max(errors)
             ? fmt::format("was thrown to an error of {:.2g}, and has not come back.",
                           std::ranges::max(errors))
             : fmt::format("has an error of {:.2g} at the end, and it is growing.", errors.back());
}

std::string note_chance(const Curve& curve, const PreparedCase& item) {
  constexpr double margin = 0.01;
  const Objective& objective = item.problem->objective;
  for (const auto& [metric, chance] : {std::pair{"accuracy", objective.chance_accuracy},
                                       {"test_accuracy", objective.chance_test_accuracy}}) {
    if (curve.diverged_round || std::ranges::count(item.metrics, metric) == 0) continue;
    const double accuracy = curve[metric].back();
    if (!(accuracy <= chance + margin * (1 - chance))) continue;
    return fmt::format(
        "Its {} of {:.1f}% is at chance or below: always naming the commonest class scores "
        "{:.1f}%.",
        metric, 100 * accuracy, 100 * chance);
  }
  return "";
}

}  // namespace edas
