#include "results/analysis/analysis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/terminal.hpp"
#include "parts/metrics/catalogue.hpp"
#include "results/analysis/advice.hpp"

namespace edas {
namespace {

/// All of a case's curves share one offset, so that their bins can be set against each other.
std::vector<BinnedCurve> bin_curves(const CaseSpec& spec, const PreparedCase& item,
                                    const std::vector<Outcome>& outcomes) {
  const Stepsize& stepsize = item.algorithms[item.baseline.value_or(0)].scenario.stepsize;
  std::vector<BinnedCurve> binned;
  binned.reserve(outcomes.size());
  for (const Outcome& outcome : outcomes) {
    binned.emplace_back(outcome.curve, stepsize.harmonic ? stepsize.harmonic->offset : 0,
                        item.rounding_error, spec.time.rounds_per_gradient);
  }
  return binned;
}

/// Weighs the start and the spread of the trials, beside the end of the curve.
void judge_trend(Run& run) {
  const Curve& curve = run.outcome.curve;
  Trend& trend = run.outcome.trend = find_trend(curve, run.binned);
  if (trend == Trend::diverged || trend == Trend::stalled) return;
  run.was_thrown_off =
      was_thrown_off(curve, run.item.large_error,
                     run.stepsize().first() * run.facts().smoothness.value_or(1) >= 1);
  run.few_trials_rule = curve["error"].back() > run.item.rounding_error && few_trials_rule(curve);
  // Without noise the slowest trial always rules, and still the error may plainly fall.
  constexpr double plain_fall = 0.01;
  if (run.was_thrown_off) {
    trend = Trend::growing;
  } else if (run.few_trials_rule && trend != Trend::growing &&
             Course(run.binned).growth > plain_fall) {
    trend = Trend::unclear;
  }
}

double time_of(const std::optional<Round>& round, const TimeScale& time) {
  return round ? time.shown_after(*round) : unknown;
}

void measure_against(const Run& run, const Run& sgd) {
  Outcome& outcome = run.outcome;
  TransientTime& transient = outcome.transient;
  const Curve& base = sgd.outcome.curve;
  outcome.first_crossing = find_first_crossing(outcome.curve, base, run.binned.warm_up());
  if (outcome.trend != Trend::stalled && !blew_up(run) && !blew_up(sgd) &&
      !sgd.binned.bins().empty()) {
    transient = run.spec.exact
                    ? read_transient_time(outcome.curve, base, sgd.binned.bins().back().last)
                    : estimate_transient_time(run.binned, sgd.binned);
  }
  const std::string doubt = transient.round ? doubt_crossing(run, sgd) : "";
  transient.may_not_last = !doubt.empty();
  if (transient.may_not_last) transient.high.reset();
  outcome.transient_time = {time_of(transient.round, run.time()),
                            time_of(transient.low, run.time()),
                            time_of(transient.high, run.time())};
  outcome.transient_note = explain_transient_time(run, sgd, doubt);
}

/// `growth` is empty unless the run is on its way to diverging.
void warn_of_trouble(const Outcome& outcome, const std::string& growth, Case& found) {
  std::string trouble;
  if (outcome.diverged()) {
    trouble = joined_sentences(
        {fmt::format("diverged at {}, where its curve stops.", found.moment(outcome.diverged_time)),
         outcome.advice});
  } else if (outcome.stalled()) {
    trouble = "stalled: " + outcome.curve.stall;
  } else if (!growth.empty()) {
    trouble = joined_sentences({growth, outcome.advice});
  }
  if (!trouble.empty()) found.warnings.push_back(printable(outcome.label) + " " + trouble);
}

void conclude_from_errors(const CaseSpec& spec, const PreparedCase& item, Case& found) {
  const std::vector<BinnedCurve> binned = bin_curves(spec, item, found.outcomes);
  std::vector<Run> runs;
  for (std::size_t index = 0; auto& outcome : found.outcomes) {
    Run& run = runs.emplace_back(Run{spec, item, item.algorithms[index], outcome, binned[index]});
    judge_trend(run);
    outcome.advice = joined_sentences({advise_on_trend(run), note_chance(outcome.curve, item)});
    if (spec.clock && !run.was_thrown_off) find_milestones(run.binned, item, spec.time, outcome);
    const bool grows = blew_up(run) && !outcome.diverged();
    warn_of_trouble(outcome, grows ? describe_growth(run) : "", found);
    ++index;
  }
  for (const Run& run : runs) {
    if (!item.baseline) {
      run.outcome.transient_note =
          "A transient time is measured against SGD. Add \"sgd\" to algorithms.";
    } else if (!run.outcome.baseline) {
      measure_against(run, runs[*item.baseline]);
    }
  }
  found.comparisons = compare_errors(found, binned, spec, item);
}

/// Noise alone can leave a loss a little above a start that was good already.
std::string describe_rise(const std::vector<double>& losses) {
  const double start = losses.front();
  if (!(losses.back() > start + std::abs(start)) || start == 0) return "";
  return fmt::format("ends with a loss of {:.3g}, far above the {:.3g} of its start.",
                     losses.back(), start);
}

/// A loss tends to an unknown floor, so its slope on logarithmic axes says nothing of convergence.
/// What can be said is whether it blew up, and whose is lower at the end.
void conclude_from_losses(const PreparedCase& item, Case& found) {
  const bool has_loss = std::ranges::count(item.metrics, "loss") > 0;
  for (std::size_t index = 0; auto& outcome : found.outcomes) {
    const PreparedAlgorithm& algorithm = item.algorithms[index++];
    const Curve& curve = outcome.curve;
    const std::string rise = has_loss && !outcome.diverged() ? describe_rise(curve["loss"]) : "";
    outcome.transient_note = no_optimum_note;
    if (outcome.stalled() && !outcome.diverged()) {
      outcome.trend = Trend::stalled;
    } else if (outcome.diverged() || !rise.empty()) {
      outcome.trend = outcome.diverged() ? Trend::diverged : Trend::growing;
      outcome.advice =
          joined_sentences({explain_blow_up(algorithm, item, curve), note_chance(curve, item)});
    } else {
      outcome.advice = note_chance(curve, item);
    }
    warn_of_trouble(outcome, rise, found);
  }
  if (has_loss) found.comparisons = compare_losses(found);
}

/// All cases have the same columns, so these two give a case empty ones for what it lacks.
void add_metrics(Curve& curve, const std::vector<std::string>& metrics) {
  std::vector<Column> recorded = std::exchange(curve.columns, {});
  const auto take = [&](const std::string& name) {
    const auto found = std::ranges::find(recorded, name, &Column::name);
    curve.columns.push_back({name, found != recorded.end()
                                       ? std::move(found->values)
                                       : std::vector<double>(curve.rounds.size(), NAN)});
  };
  for (const Metric& metric : metric_catalogue()) {
    if (metric.needs != 0 && std::ranges::count(metrics, metric.name) == 0) continue;
    std::ranges::for_each(metric.columns(), take);
  }
}

void add_seconds(Curve& curve, const TimeScale& time) {
  std::vector<double>& seconds = curve.columns.emplace_back(Column{seconds_column}).values;
  for (const Round round : curve.rounds)
    seconds.push_back(time.has_clock() ? time.shown_after(round) : NAN);
}

void note_ending(const Case& found, const TimeScale& time, Outcome& outcome) {
  const Curve& curve = outcome.curve;
  outcome.diverged_time = time_of(curve.diverged_round, time);
  if (outcome.diverged()) return;
  for (const Metric* metric : found.metrics) {
    outcome.finals[metric->name] = {
        curve[metric->name].back(),
        metric->standard_error ? curve[metric->error_column()].back() : unknown};
  }
}

void add_tuning(const AlgorithmSpec& spec, const Tuned& tuned, const PreparedCase& item,
                Outcome& outcome, std::vector<std::string>& warnings) {
  if (blame_function(outcome.curve, item).empty())
    std::ranges::copy(warn_of_tuning(spec, tuned), std::back_inserter(warnings));
  for (std::size_t index = 0; auto& tried : outcome.candidates) tried.score = tuned.scores[index++];
  if (!outcome.candidates.empty()) outcome.tuned = outcome.candidates[tuned.winner].values;
}

}  // namespace

void analyse_case(const Study& study, std::size_t case_index, std::vector<Curve> curves,
                  const std::vector<Tuned>& tuned, Case& found) {
  const CaseSpec& spec = study.spec(case_index);
  const PreparedCase& item = study.cases[case_index];
  const std::vector<std::string> metrics = study.metrics();
  for (std::size_t index = 0; auto& outcome : found.outcomes) {
    outcome.curve = std::move(curves[index++]);
    add_metrics(outcome.curve, metrics);
    if (study.has_clock) add_seconds(outcome.curve, spec.time);
    note_ending(found, spec.time, outcome);
  }
  found.activities = find_activities(study, case_index);
  if (found.knows_optimum()) {
    conclude_from_errors(spec, item, found);
  } else {
    conclude_from_losses(item, found);
  }
  for (std::size_t index = 0; index < tuned.size(); ++index) {
    std::ranges::copy(item.algorithms[index].warnings, std::back_inserter(found.warnings));
    add_tuning(spec.algorithms[index], tuned[index], item, found.outcomes[index], found.warnings);
  }
}

double count_updates(const std::vector<Case>& cases) {
  double updates = 0;
  for (const Case& found : cases) {
    if (found.exact) continue;
    for (const Outcome& outcome : found.outcomes) {
      const std::vector<double>& iterations = outcome.curve["iterations"];
      const double each = found.has_clock()    ? (iterations.empty() ? 0 : iterations.back())
                          : outcome.diverged() ? outcome.diverged_time
                                               : found.rounds;
      updates += found.graph.nodes * found.trials * each;
    }
  }
  return updates;
}

}  // namespace edas
