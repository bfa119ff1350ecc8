#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/schema/limits.hpp"
#include "results/analysis/advice.hpp"

namespace edas {
namespace {

constexpr const char* without_noise =
    "SGD heads for x* to within rounding, so there is no level of noise to come down to. Use noisy "
    "gradients, or compare the rates in the report.";
constexpr const char* single_trial =
    "One trial cannot tell how far off its transient time is. Use 16 trials or more for an "
    "interval.";
constexpr const char* resumed_from_format_1 =
    "Its transient time has no interval, because the run began under edas 0.1.0, which kept too "
    "little of each trial. Run it again with --force.";

/// The advice to run about this many rounds, rounded up to one digit since it is a guess.
std::string raise_rounds(const Run& run, double rounds) {
  const double tick = run.time().shown_after(1);
  const double unit = std::pow(10, std::floor(std::log10(rounds * tick)));
  const double length =
      std::min(std::ceil(rounds * tick / unit) * unit, config::limits::rounds * tick);
  return fmt::format("Raise {} to {:.10g}.", run.unit(), length);
}

/// How many of SGD's iterations one of its own takes, where the stepsize follows the iterations.
double relative_pace(const Run& run) {
  const Scenario& scenario = run.algorithm.scenario;
  if (meets_faults(scenario)) {
    const Clock* clock = scenario.network->clock();
    return clock != nullptr ? clock->mean_iteration(scenario.workload) / clock->mean_gradient() : 1;
  }
  // An outage slows the whole run or its end, but hardly both.
  const Curve& curve = run.outcome.curve;
  const std::vector<double>& iterations = curve["iterations"];
  const auto pace_since = [&](Round round) {
    const auto row = std::ranges::upper_bound(curve.rounds, round) - curve.rounds.begin() - 1;
    return (run.spec.rounds - curve.rounds[row]) /
           std::max(1.0, iterations.back() - iterations[row]);
  };
  return std::min(pace_since(0), pace_since(run.spec.rounds / 10 * 9)) /
         run.time().rounds_per_gradient;
}

/// An error of order 1 / iterations is then that many times SGD's, at any length.
std::string blame_slow_pace(const Run& run) {
  const double pace = relative_pace(run);
  // Local steps take longer, but gain by it too.
  const bool has_local_steps = run.algorithm.scenario.algorithm->samples_per_iteration() > 1;
  if (!run.stepsize().harmonic || pace < 0.99 * transient_ratio || has_local_steps) return "";
  return fmt::format(
      "{}, and under a diminishing stepsize the error follows the iterations. So compare the {}.",
      run.time().has_clock()
          ? fmt::format("An iteration takes {:.3g} times as long as one of SGD's", pace)
          : fmt::format("An iteration takes {:.3g} rounds", pace),
      run.time().has_clock() ? "times to reach each error" : "errors at equal iterations");
}

/// The slopes of (error - SGD's error) / SGD's error, which ends the transient by falling to 1.
struct Excess {
  Excess(const Run& run, const Run& sgd) {
    const BinnedCurve difference = run.binned.minus(sgd.binned);
    const std::size_t last = sgd.binned.bins().size() - 1;
    if (difference.bins().size() != last + 1) return;
    const Course own(difference);
    const Course base(sgd.binned);
    size = difference.smoothed(last).level.value / sgd.binned.smoothed(last).level.value;
    if (!own.known || !base.known || !(size > 0)) return;
    at_end = own.at_end - base.at_end;
    half_way = own.half_way - base.half_way;
    known = true;
  }

  bool settled() const {
    constexpr double flat = 0.1;
    const auto is_flat = [](const Estimate& slope) {
      return std::abs(slope.value) + slope.margin() < flat;
    };
    return known && is_flat(at_end) && is_flat(half_way);
  }
  bool falling() const { return known && at_end.high() < 0; }

  double size = 0;
  Estimate at_end{};
  Estimate half_way{};
  bool known = false;
};

/// Once only noise is left, SGD's error keeps in proportion to its stepsize. Before that, any
/// method that has hardly moved is level with it.
bool is_above_its_noise(const Run& sgd) {
  const std::vector<double>& errors = sgd.outcome.curve["error"];
  if (sgd.binned.has_sunk()) return false;
  if (errors.back() > errors.front() / 2 && std::ranges::max(errors) < 1.1 * errors.front())
    return true;
  constexpr double clearly = 0.3;
  const Course course(sgd.binned);
  constexpr double earlier = 0.9;
  const double offset = sgd.stepsize().harmonic ? sgd.stepsize().harmonic->offset : 0;
  const double end = sgd.iterations();
  const double own_slope = std::log(sgd.stepsize().at(end) / sgd.stepsize().at(earlier * end)) /
                           std::log((end + offset) / (earlier * end + offset));
  return course.known && course.at_end.high() < own_slope - clearly;
}

/// The least that noise will leave of SGD's error at its last stepsize, or 0 when that is unknown.
double least_noise_level(const Run& sgd) {
  const ProblemFacts& facts = sgd.facts();
  return sgd.stepsize().at(sgd.iterations()) * facts.gradient_variance.value_or(0) /
         (2 * facts.smoothness.value_or(HUGE_VAL) * static_cast<double>(sgd.item.graph->agents()));
}

bool shares_stepsize(const Run& run, const Run& sgd) {
  return run.algorithm.scenario.info.reads_stepsize() &&
         run.stepsize().formula == sgd.stepsize().formula;
}

/// For two runs in which nothing is amiss.
std::string explain_ratio(const Run& run, const Run& sgd) {
  if (run.facts().gradient_variance == 0) return without_noise;
  const Excess excess(run, sgd);
  const double ratio = error_at(run.outcome.curve, run.last_row()).value /
                       error_at(sgd.outcome.curve, sgd.last_row()).value;
  const std::string state =
      fmt::format("Its error is {:.3g} times SGD's", excess.known ? 1 + excess.size : ratio);
  if (!shares_stepsize(run, sgd))
    return state + ". Its stepsize differs from SGD's, so their errors need not meet.";
  if (excess.settled())
    return state + ", and that ratio has been steady over the last half of the run.";
  if (!excess.falling()) return state + ", and that ratio is not clearly falling.";

  // An interval needs rounds beyond the crossing, and a steep fall usually eases on the way.
  constexpr double beyond = 4;
  constexpr double farthest = 100;
  const double slope = std::min(excess.at_end.value, -0.5);
  const double rounds = run.spec.rounds;
  const double needed =
      beyond * std::pow(std::max(excess.size, 1.0), -1 / slope) * (rounds + run.binned.offset());
  // Only a theorem says that the ratio will go on falling to 1.
  constexpr double usual_pace = 1.5;
  const bool is_precise = run.spec.exact || run.spec.trials >= TrialGroups::most;
  const bool can_tell = is_precise && run.algorithm.scenario.info.traits.theory_exponent &&
                        run.stepsize().harmonic && relative_pace(run) < usual_pace &&
                        needed <= beyond * farthest * rounds;
  return joined_sentences({state + ", and that ratio is falling.",
                           can_tell ? raise_rounds(run, std::min(needed, farthest * rounds)) : ""});
}

std::string explain_unreached(const Run& run, const Run& sgd) {
  const Trend trend = run.outcome.trend;
  if (blew_up(run) || trend == Trend::stalled) return run.outcome.advice;
  if (blew_up(sgd)) return "Transient times are measured against SGD, which is unstable here.";
  if (std::string obstacle = known_obstacle(run.algorithm, run.item); !obstacle.empty())
    return obstacle;
  if (const Round warm_up = run.binned.warm_up(); run.spec.rounds <= warm_up)
    return fmt::format("A transient time is looked for only after {}.", run.time().moment(warm_up));
  if (sgd.binned.has_sunk()) return without_noise;
  if (trend == Trend::levelled || run.few_trials_rule) return run.outcome.advice;
  if (std::string cause = blame_slow_pace(run); !cause.empty()) return cause;
  return explain_ratio(run, sgd);
}

/// A crossing that the end of the run, or gaps in the record, leave in doubt.
std::string qualify(const Run& run, const Run& sgd, const std::string& doubt) {
  const TransientTime& time = run.outcome.transient;
  std::string end = doubt;
  if (end.empty() && time.low && !time.high) {
    end = blame_slow_pace(run);
    if (end.empty()) end = "The run does not bound its transient time from above.";
  }
  std::string gap;
  const std::vector<Round>& rounds = sgd.outcome.curve.rounds;
  const auto next = std::ranges::lower_bound(rounds, *time.round);
  constexpr double widest_gap = 1.2;
  if (const Round before = std::max(*(next - 1), run.binned.warm_up());
      *next > widest_gap * before) {
    gap = fmt::format(
        "No round between {:.10g} and {:.10g}{} is recorded, so its transient time can lie "
        "anywhere there. "
        "Set record to {{\"per_decade\": 200}}.",
        run.time().shown_after(*(next - 1)), run.time().shown_after(*next),
        run.time().has_clock() ? " s" : "");
  }
  return joined_sentences({end, gap,
                           time.low               ? ""
                           : run.spec.trials == 1 ? single_trial
                                                  : resumed_from_format_1});
}

}  // namespace

std::string doubt_crossing(const Run& run, const Run& sgd) {
  const Excess excess(run, sgd);
  constexpr double least_excess = 1e-9;  // less is rounding
  // At this slope, ten times the rounds would undo the crossing.
  if (excess.known && excess.size > least_excess && excess.half_way.low() > 0 &&
      excess.size * std::pow(10, excess.at_end.low()) > 1) {
    return "Its ratio to SGD is rising at the end, so its transient time may prove false.";
  }
  if (!run.algorithm.scenario.info.reads_stepsize() && !sgd.stepsize().constant)
    return "It reads no stepsize while SGD's shrinks, so its transient time may prove false.";
  const bool may_outlast_the_start =
      excess.known && excess.at_end.low() > 0 &&
      excess.size * sgd.outcome.curve["error"].back() > least_noise_level(sgd);
  const bool has_caught_up = !run.outcome.transient.immediate && !may_outlast_the_start;
  if (has_caught_up || !is_above_its_noise(sgd)) return "";
  return "SGD's error has not come down to the level of its noise yet, so the two may still part, "
         "and its transient time may prove false.";
}

std::string explain_transient_time(const Run& run, const Run& sgd, const std::string& doubt) {
  return run.outcome.transient.round ? qualify(run, sgd, doubt) : explain_unreached(run, sgd);
}

}  // namespace edas
