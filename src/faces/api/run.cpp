#include "edas/run.hpp"

#include <fmt/format.h>

#include "base/support/threads.hpp"
#include "parts/metrics/catalogue.hpp"
#include "run/driver/run_study.hpp"

namespace edas {
namespace {

AlgorithmResult algorithm_result(const std::string& label, const AlgorithmFindings& findings,
                                 const TimeScale& time) {
  AlgorithmResult result{.label = label,
                         .diverged_round = findings.curve.diverged_round,
                         .transient_time = findings.transient.round,
                         .transient_time_low = findings.transient.low,
                         .transient_time_high = findings.transient.high,
                         .first_crossing = findings.first_crossing,
                         .trend = std::string(name_of(findings.trend))};
  const Curve& curve = findings.curve;
  for (const Round round : curve.rounds) {
    result.curve.push_back(
        {.round = round, .seconds = time.has_clock() ? time.shown_after(round) : NAN});
  }
  if (time.has_clock() && findings.transient.round)
    result.transient_seconds = time.shown_after(*findings.transient.round);
  for (const auto& [name, field] : {std::pair{"error", &ResultRow::error},
                                    {"error_se", &ResultRow::error_se},
                                    {"consensus", &ResultRow::consensus},
                                    {"iterations", &ResultRow::iterations},
                                    {"messages", &ResultRow::messages},
                                    {"bytes", &ResultRow::bytes},
                                    {"gradients", &ResultRow::gradients}}) {
    const std::vector<double>& values = curve[name];
    for (std::size_t row = 0; row < values.size(); ++row) result.curve[row].*field = values[row];
  }
  return result;
}

CaseResult case_result(const Study& study, std::size_t index, const CaseFindings& findings) {
  const ExperimentCase& item = study.experiment.cases[index];
  CaseResult result{.agents = study.cases[index].graph->agents(),
                    .spectral_gap = study.cases[index].spectrum.spectral_gap};
  for (std::size_t key = 0; key < item.parameters.size(); ++key) {
    result.parameters[study.experiment.swept_keys[key]] = item.parameters[key];
  }
  for (std::size_t algorithm = 0; algorithm < findings.algorithms.size(); ++algorithm) {
    result.algorithms.push_back(algorithm_result(item.spec.algorithms[algorithm].label,
                                                 findings.algorithms[algorithm], item.spec.time));
    AlgorithmResult& added = result.algorithms.back();
    const AlgorithmFindings& found = findings.algorithms[algorithm];
    for (const std::string& metric : study.cases[index].metrics) {
      for (const std::string& column : metric_catalogue()[metric].columns())
        added.metrics[column] = found.curve[column];
    }
    const std::vector<Candidate>& candidates = item.spec.algorithms[algorithm].candidates;
    if (candidates.empty()) continue;
    for (const TunedValue& value : candidates[found.tuned.winner].values)
      added.tuned[value.key] = value.json;
  }
  return result;
}

Results run(Experiment experiment, const RunOptions& options) {
  Results results;
  const ThreadChoice allowed = threads_for_request(options.threads);
  if (!allowed.warning.empty()) results.warnings.push_back(allowed.warning);
  std::mutex warnings_mutex;
  const RunRequest request{.folder = options.folder,
                           .resume = options.resume,
                           .force = options.force,
                           .resources = {.threads = allowed.threads},
                           .warn =
                               [&](const std::string& warning) {
                                 const std::lock_guard lock(warnings_mutex);
                                 results.warnings.push_back(warning);
                               },
                           .repeat_if_finished = true};
  RunOutcome outcome = run_study(std::move(experiment), request);
  for (std::size_t index = 0; index < outcome.study.cases.size(); ++index) {
    results.cases.push_back(
        case_result(outcome.study, index, outcome.findings.value().cases[index]));
  }
  results.summary_json = std::move(outcome.summary);
  return results;
}

}  // namespace

const AlgorithmResult& CaseResult::algorithm(std::string_view label) const {
  for (const AlgorithmResult& result : algorithms) {
    if (result.label == label) return result;
  }
  throw std::out_of_range(fmt::format("no algorithm is labelled \"{}\"", label));
}

Results run_file(const std::filesystem::path& file, const RunOptions& options) {
  return run(load_experiment(file, options.settings), options);
}

Results run_json(std::string_view json, const RunOptions& options) {
  return run(
      parse_experiment(json, "experiment", std::filesystem::current_path(), options.settings),
      options);
}

}  // namespace edas
