#include "analysis/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "recurrence/flow.hpp"
#include "schema/limits.hpp"
#include "stepsizes/suggestions.hpp"

namespace edas {
namespace {

/// Whether the user's own statements divide by, or take a root or logarithm of, what may be 0.
bool may_leave_its_domain(const AlgorithmEntry& entry) {
  using recurrence::Op;
  if (entry.traits.keys.empty()) return false;
  const recurrence::Flow& flow = *entry.flow;
  return flow.find([&](const recurrence::Node& node) {
    const bool partial =
        node.op == Op::divide || node.op == Op::power || node.op == Op::sqrt || node.op == Op::log;
    return partial && !flow[node.arguments.at(node.op == Op::divide ? 1 : 0)].constant;
  }) != nullptr;
}

std::string blame_large_steps(const Run& run) {
  const AlgorithmEntry& entry = run.algorithm.scenario.info;
  const std::string too_large =
      fmt::format("the stepsize {} is too large for it. {}", run.stepsize().formula,
                  suggest_smaller(run.stepsize(), run.facts()));
  if (run.findings.trend == Trend::diverged && may_leave_its_domain(entry)) {
    return "A statement may have given no finite number, as 0/0 and log(0) do: write v/(norm(v) + "
           "1e-12), for instance. Otherwise " +
           too_large;
  }
  const bool compresses = entry.flow && entry.flow->compresses();
  return "The likely cause is that " + too_large +
         (compresses ? " It compresses, so first try a smaller consensus stepsize (gamma)." : "");
}

/// Noise spreads like a power of the rounds, and an instability grows exponentially.
bool drifts_with_noise(const Run& run) {
  constexpr double steepest_drift = 8;  // the factor when the rounds double
  return run.findings.trend == Trend::growing && known_obstacle(run).empty() &&
         Course(run.binned).growth < steepest_drift;
}

/// An instability that a diminishing stepsize ended, too late for the run to recover.
bool was_thrown_off(const Run& run) {
  constexpr double far = 1e6;
  const std::vector<double>& errors = run.findings.curve["error"];
  if (errors.size() < 2 || run.stepsize().first() * run.facts().smoothness.value_or(1) < 1)
    return false;
  // The first step shows how far noise and the agents' own costs can carry them.
  const std::vector<double>& iterations = run.findings.curve["iterations"];
  const std::size_t first_step =
      run.time().has_clock() ? std::ranges::upper_bound(iterations, 1) - iterations.begin() - 1
      : run.findings.curve.rounds[1] == 1 ? 1
                                          : 0;
  const double large = std::max(run.item.large_error, first_step > 0 ? errors[first_step] : 0);
  return errors.back() > large && std::ranges::max(errors) > far * large;
}

/// Local steps contract the error as often in an iteration as a larger mu would.
ProblemFacts facts_per_iteration(const Run& run) {
  ProblemFacts facts{.mu = run.facts().mu};
  const AlgorithmEntry& entry = run.algorithm.scenario.info;
  if (facts.mu && entry.flow && !entry.flow->text.local.empty())
    *facts.mu *= entry.flow->text.local_steps;
  return facts;
}

/// With scale * mu below 1/2, the error falls more slowly than 1 / k.
std::string blame_fast_decay(const Run& run) {
  const Stepsize& stepsize = run.stepsize();
  const ProblemFacts facts = facts_per_iteration(run);
  const double theta = stepsize.harmonic ? stepsize.harmonic->scale * facts.mu.value_or(0) : 0;
  if (theta == 0 || theta >= 0.5) return "";
  return fmt::format(
      "The stepsize shrinks too fast, since scale times mu{} is {:.3g}, below 1/2. {}",
      facts.mu == run.facts().mu ? "" : " times local_steps", theta,
      suggest_diminishing(stepsize, facts, run.iterations()));
}

std::string explain_floor(const Run& run) {
  if (run.stepsize().constant) {
    return fmt::format("A constant stepsize leaves a floor, which more {} will not lower. ",
                       run.unit()) +
           suggest_diminishing(run.stepsize(), facts_per_iteration(run), run.iterations());
  }
  if (std::string cause = blame_fast_decay(run); !cause.empty()) return cause;
  if (!run.stepsize().harmonic) {
    return "Its stepsize may end too large to average out the noise, or shrink too soon. " +
           suggest_diminishing(run.stepsize(), facts_per_iteration(run), run.iterations());
  }
  return "Its error has stopped falling, though the experiment breaks no assumption that it "
         "declares. It may be biased on this network or problem: run it on an ideal network, and "
         "beside edas.";
}

}  // namespace

std::string raise_rounds(const Run& run, double rounds) {
  const double tick = run.time().shown_after(1);
  const double unit = std::pow(10, std::floor(std::log10(rounds * tick)));
  const double length =
      std::min(std::ceil(rounds * tick / unit) * unit, config::limits::rounds * tick);
  if (run.time().has_clock()) return fmt::format("Raise seconds to {:.10g}.", length);
  return fmt::format("Raise rounds to {:.0f}.", length);
}

std::string known_obstacle(const Run& run) {
  if (!run.algorithm.breaches.empty()) return "It " + run.algorithm.breaches.front().text();
  if (run.algorithm.scenario.info.centralised || run.item.damage.empty()) return "";
  return run.item.damage.front().text();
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

bool blew_up(const Run& run) {
  const Trend trend = run.findings.trend;
  return trend == Trend::diverged || (trend == Trend::growing && !drifts_with_noise(run)) ||
         was_thrown_off(run);
}

std::string advise_on_trend(const Run& run) {
  const Trend trend = run.findings.trend;
  if (trend == Trend::converging && !blew_up(run)) return blame_fast_decay(run);
  if (std::string cause = blame_function(run.findings.curve, run.item); !cause.empty())
    return cause;
  if (std::string obstacle = known_obstacle(run); !obstacle.empty()) return obstacle;
  if (trend == Trend::stalled) {
    return "Its agents wait or sleep to the end of the run. End the outage sooner, or set "
           "network.policy to \"stale\" and use edas_robust.";
  }
  if (drifts_with_noise(run)) {
    return "Its error rises slowly, as when noise or the agents' own costs carry it from a start "
           "near x*. " +
           raise_rounds(run, 10.0 * run.spec.rounds);
  }
  if (blew_up(run)) return blame_large_steps(run);
  if (trend == Trend::levelled) return explain_floor(run);
  if (!Course(run.binned).known) {
    return fmt::format(
        "Too few of the last rounds are recorded to show a trend. Raise {}, or record more of "
        "them.",
        run.unit());
  }
  if (const std::size_t period = run.item.graph->phases.size();
      period > 1 && !run.time().has_clock() && run.facts().gradient_variance == 0 &&
      run.item.network->ideal()) {
    return fmt::format(
        "Its error rises and falls with the graph's period. Set record.every to a multiple of {}.",
        period);
  }
  if (run.spec.exact)
    return "Its error has no steady course yet. " + raise_rounds(run, 10.0 * run.spec.rounds);
  return fmt::format("Noise hides its trend. Raise trials to {}.",
                     std::max<std::size_t>(64, 4 * run.spec.trials));
}

std::string warn_of_trend(const Run& run) {
  const Curve& curve = run.findings.curve;
  const std::string& advice = run.findings.advice;
  if (curve.diverged_round) {
    return fmt::format("diverged at {}, where its curve stops. {}",
                       run.time().moment(*curve.diverged_round), advice);
  }
  if (!curve.stall.empty()) return "stalled: " + curve.stall;
  if (run.findings.trend == Trend::growing && !drifts_with_noise(run)) {
    return fmt::format("has an error of {:.2g} at the end, and it is growing. {}",
                       curve["error"].back(), advice);
  }
  if (was_thrown_off(run)) {
    return fmt::format("was thrown to an error of {:.2g}, and has not come back. {}",
                       std::ranges::max(curve["error"]), advice);
  }
  return "";
}

}  // namespace edas
