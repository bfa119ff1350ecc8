#include "results/analysis/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/support/terminal.hpp"
#include "parts/metrics/catalogue.hpp"
#include "results/analysis/advice.hpp"

namespace edas {
namespace {

/// All of a case's curves share one offset, so that their bins can be set against each other.
std::vector<BinnedCurve> bin_curves(const CaseSpec& spec, const PreparedCase& item,
                                    const std::vector<Curve>& curves) {
  const Stepsize& stepsize = item.algorithms[item.baseline.value_or(0)].scenario.stepsize;
  std::vector<BinnedCurve> binned;
  binned.reserve(curves.size());
  for (const Curve& curve : curves) {
    binned.emplace_back(curve, stepsize.harmonic ? stepsize.harmonic->offset : 0,
                        item.rounding_error, spec.time.rounds_per_gradient);
  }
  return binned;
}

/// Weighs the start and the spread of the trials, beside the end of the curve. `findings` are those
/// of `run`, here and below.
void judge(const Run& run, AlgorithmFindings& findings) {
  const Curve& curve = findings.curve;
  findings.trend = find_trend(curve, run.binned);
  if (findings.trend == Trend::diverged || findings.trend == Trend::stalled) return;
  findings.was_thrown_off =
      was_thrown_off(curve, run.item.large_error,
                     run.stepsize().first() * run.facts().smoothness.value_or(1) >= 1);
  findings.few_trials_rule =
      curve["error"].back() > run.item.rounding_error && few_trials_rule(curve);
  // Without noise the slowest trial always rules, and still the error may plainly fall.
  constexpr double plain_fall = 0.01;
  if (findings.was_thrown_off) {
    findings.trend = Trend::growing;
  } else if (findings.few_trials_rule && findings.trend != Trend::growing &&
             Course(run.binned).growth > plain_fall) {
    findings.trend = Trend::unclear;
  }
}

void measure_against(const Run& run, const Run& sgd, AlgorithmFindings& findings) {
  const Curve& base = sgd.findings.curve;
  findings.first_crossing = find_first_crossing(findings.curve, base, run.binned.warm_up());
  if (findings.trend != Trend::stalled && !blew_up(run) && !blew_up(sgd) &&
      !sgd.binned.bins().empty()) {
    findings.transient =
        run.spec.exact ? read_transient_time(findings.curve, base, sgd.binned.bins().back().last)
                       : estimate_transient_time(run.binned, sgd.binned);
  }
  const std::string doubt = findings.transient.round ? doubt_crossing(run, sgd) : "";
  findings.transient_may_not_last = !doubt.empty();
  if (findings.transient_may_not_last) findings.transient.high.reset();
  findings.transient_note = explain_transient_time(run, sgd, doubt);
}

/// All cases have the same columns, so these two give a case empty ones for what it lacks.
void add_metrics(Curve& curve, const std::vector<std::string>& metrics) {
  std::vector<Column> known = std::exchange(curve.columns, {});
  const auto take = [&](const std::string& name) {
    const auto found = std::ranges::find(known, name, &Column::name);
    curve.columns.push_back({name, found != known.end()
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

std::string list_cases(const std::vector<std::size_t>& cases) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < cases.size(); first = ++last) {
    while (last + 1 < cases.size() && cases[last + 1] == cases[last] + 1) ++last;
    text += fmt::format("{}{}", first == 0 ? "" : ", ", cases[first]);
    if (last > first) text += fmt::format("-{}", cases[last]);
  }
  return text;
}

}  // namespace

CaseFindings analyse_case(const Study& study, std::size_t case_index, std::vector<Curve> curves) {
  const CaseSpec& spec = study.spec(case_index);
  const PreparedCase& item = study.cases[case_index];
  const bool has_errors = item.problem->knows_optimum();
  const std::vector<BinnedCurve> binned =
      has_errors ? bin_curves(spec, item, curves) : std::vector<BinnedCurve>();
  const std::vector<std::string> metrics = study.metrics();
  CaseFindings findings;
  for (Curve& curve : curves) {
    add_metrics(curve, metrics);
    if (study.has_clock) add_seconds(curve, spec.time);
    findings.algorithms.push_back({std::move(curve)});
  }
  findings.activities = find_activities(study, case_index);
  if (!has_errors) {
    conclude_from_loss(spec, item, findings);
    return findings;
  }
  const auto run = [&](std::size_t index) {
    return Run{spec, item, item.algorithms[index], findings.algorithms[index], binned[index]};
  };
  for (std::size_t index = 0; index < binned.size(); ++index) {
    AlgorithmFindings& algorithm = findings.algorithms[index];
    judge(run(index), algorithm);
    algorithm.advice =
        joined_sentences({advise_on_trend(run(index)), note_chance(algorithm.curve, item)});
    if (spec.clock && !algorithm.was_thrown_off)
      algorithm.milestones = find_milestones(algorithm.curve, binned[index], item, spec.time);
    if (const std::string warning = warn_of_trend(run(index)); !warning.empty()) {
      findings.warnings.push_back(printable(spec.algorithms[index].label) + " " + warning);
    }
  }
  for (std::size_t index = 0; index < binned.size(); ++index) {
    AlgorithmFindings& algorithm = findings.algorithms[index];
    if (!item.baseline) {
      algorithm.transient_note =
          "A transient time is measured against SGD. Add \"sgd\" to algorithms.";
    } else if (index != *item.baseline) {
      measure_against(run(index), run(*item.baseline), algorithm);
    }
  }
  findings.comparisons = compare_pairs(findings.algorithms, binned, spec, item);
  return findings;
}

void add_tuning(const Study& study, std::size_t case_index, std::vector<Tuned> tuned,
                CaseFindings& findings) {
  for (std::size_t index = 0; index < tuned.size(); ++index) {
    const auto warn = std::back_inserter(findings.warnings);
    std::ranges::copy(study.cases[case_index].algorithms[index].warnings, warn);
    if (blame_function(findings.algorithms[index].curve, study.cases[case_index]).empty())
      std::ranges::copy(warn_of_tuning(study.spec(case_index).algorithms[index], tuned[index]),
                        warn);
    findings.algorithms[index].tuned = std::move(tuned[index]);
  }
}

double count_updates(const Study& study, const std::vector<CaseFindings>& cases) {
  double updates = 0;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    const CaseSpec& spec = study.spec(index);
    if (spec.exact) continue;
    for (const AlgorithmFindings& algorithm : cases[index].algorithms) {
      const std::vector<double>& iterations = algorithm.curve["iterations"];
      const double each = !spec.clock ? algorithm.curve.diverged_round.value_or(spec.rounds)
                          : iterations.empty() ? 0
                                               : iterations.back();
      updates += static_cast<double>(study.cases[index].graph->agents() * spec.trials) * each;
    }
  }
  return updates;
}

std::optional<double> sgd_asymptote(const PreparedCase& item, const Stepsize& stepsize) {
  const ProblemFacts& facts = item.problem->facts;
  if (!stepsize.harmonic || !facts.mu || !facts.gradient_variance) return std::nullopt;
  const double scale = stepsize.harmonic->scale;
  const double theta = scale * *facts.mu;
  if (theta <= 0.5) return std::nullopt;
  return scale * scale * *facts.gradient_variance /
         ((2 * theta - 1) * static_cast<double>(item.graph->agents()));
}

std::vector<std::string> gather_warnings(
    const Experiment& experiment,
    const std::function<const std::vector<std::string>&(std::size_t)>& warnings_of) {
  std::vector<std::string> warnings;
  std::map<std::string, std::vector<std::size_t>> cases_of;
  for (std::size_t index = 0; index < experiment.cases.size(); ++index) {
    for (const std::string& warning : warnings_of(index)) {
      std::vector<std::size_t>& cases = cases_of[warning];
      if (cases.empty()) warnings.push_back(warning);
      if (cases.empty() || cases.back() != index) cases.push_back(index);
    }
  }
  for (std::string& warning : warnings) {
    const std::vector<std::size_t>& cases = cases_of[warning];
    if (cases.size() == experiment.cases.size()) continue;
    const std::string place =
        cases.size() == 1 ? case_name(experiment, cases.front()) : "cases " + list_cases(cases);
    warning.insert(0, place + ": ");
  }
  return warnings;
}

}  // namespace edas
