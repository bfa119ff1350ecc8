#include "edas/run.hpp"

#include <fmt/format.h>

#include "base/support/threads.hpp"
#include "parts/metrics/catalogue.hpp"
#include "run/driver/run_study.hpp"

namespace edas {
namespace {

AlgorithmResult algorithm_result(const Outcome& outcome, const Case& found) {
  const Curve& curve = outcome.curve;
  AlgorithmResult result{.label = outcome.label,
                         .diverged_round = curve.diverged_round,
                         .transient_time = outcome.transient.round,
                         .transient_time_low = outcome.transient.low,
                         .transient_time_high = outcome.transient.high,
                         .first_crossing = outcome.first_crossing,
                         .trend = std::string(name_of(outcome.trend))};
  for (std::size_t row = 0; row < curve.rounds.size(); ++row) {
    result.curve.push_back({.round = curve.rounds[row],
                            .seconds = found.has_clock() ? curve[seconds_column][row] : unknown});
  }
  if (found.has_clock() && outcome.transient.round)
    result.transient_seconds = outcome.transient_time.value;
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
  for (const Metric* metric : found.requested_metrics()) {
    for (const std::string& column : metric->columns()) result.metrics[column] = curve[column];
  }
  for (const Parameter& value : outcome.tuned) result.tuned[value.key] = value.json;
  return result;
}

CaseResult case_result(const Case& found) {
  CaseResult result{.agents = static_cast<std::size_t>(found.graph.nodes)};
  if (known(found.graph.spectral_gap)) result.spectral_gap = found.graph.spectral_gap;
  for (const Parameter& parameter : found.parameters)
    result.parameters[parameter.key] = parameter.json;
  for (const Outcome& outcome : found.outcomes)
    result.algorithms.push_back(algorithm_result(outcome, found));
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
  for (const Case& found : outcome.results.value().cases)
    results.cases.push_back(case_result(found));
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
