#include "run/driver/run_study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/stop_scope.hpp"
#include "base/support/threads.hpp"
#include "edas/error.hpp"
#include "results/analysis/analysis.hpp"
#include "results/terminal/tables.hpp"
#include "run/driver/destination.hpp"

namespace edas {
namespace {

const Checkpoints* checkpoints_in(const Destination* destination) {
  return destination != nullptr ? &destination->checkpoints() : nullptr;
}

/// Returns the seconds that it took, with those of the runs that this one resumes.
double tune(Study& study, const Destination* destination, const RunRequest& request,
            std::vector<std::vector<Tuned>>& by_case) {
  Coordinator coordinator(*study.tuning, checkpoints_in(destination), request.resources);
  const bool arrival_decides =
      destination == nullptr || !destination->began_before(arrival_decides_since);
  coordinator.run(request.remote, request.on_progress);
  std::vector<std::uint32_t> winners;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    by_case[index] = pick_winners(study, index, coordinator.curves(index), arrival_decides);
    for (const Tuned& tuned : by_case[index]) winners.push_back(tuned.winner);
  }
  adopt_winners(study, winners);
  if (request.remote != nullptr) request.remote->announce(std::move(winners));
  return coordinator.simulation_seconds();
}

RunResults simulate(Study& study, const RunIdentity& identity, const Destination* destination,
                    const RunRequest& request) {
  std::vector<std::vector<Tuned>> tuned(study.cases.size());
  const double tuning_seconds = study.tuning ? tune(study, destination, request, tuned) : 0;
  Coordinator coordinator(study, checkpoints_in(destination), request.resources);
  coordinator.run(request.remote, request.on_progress);
  RunResults results = outline_results(study, identity);
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    stop_point();
    analyse_case(study, index, coordinator.curves(index), tuned[index], results.cases[index]);
  }
  results.fits = fit_sizes(study, results.cases);
  const double seconds = coordinator.simulation_seconds();
  const double updates = count_updates(results.cases);
  results.effort = {.simulation_seconds = seconds,
                    .tuning_seconds = tuning_seconds,
                    .updates_per_second = updates > 0 ? updates / seconds : unknown,
                    .threads = static_cast<double>(request.resources.threads),
                    .processes = request.remote != nullptr
                                     ? static_cast<double>(request.remote->processes())
                                     : 1};
  return results;
}

/// `warnings_of` gives a case's, by its index.
template <class WarningsOf>
void report_case_warnings(const Study& study, WarningsOf warnings_of,
                          const Checkpoints::Warn& warn) {
  SharedTexts warnings;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    for (const std::string& text : warnings_of(index)) warnings.add(text, index);
  }
  std::ranges::for_each(place_warnings(warnings, study.experiment), warn);
}

}  // namespace

Study prepare_on_threads(Experiment experiment, const Resources& resources) {
  Study study;
  with_threads(resources.threads, [&] {
    const StopScope scope(resources.stop);
    study = prepare_study(std::move(experiment), resources.processes_on_machine);
  });
  return study;
}

void report_warnings(const Study& study, const Checkpoints::Warn& warn) {
  const auto of_preparation = [&](std::size_t index) {
    return std::span(study.cases[index].warnings);
  };
  report_case_warnings(study, of_preparation, warn);
}

RunOutcome run_study(Experiment experiment, const RunRequest& request) {
  const Stopwatch watch;
  const StopScope scope(request.resources.stop);
  if (request.resume && request.force) {
    throw InputError("--resume goes on and --force starts again. Give only one of them.");
  }
  std::optional<Destination> destination;
  if (!request.folder.empty()) destination.emplace(request);

  RunOutcome outcome{.study = prepare_on_threads(std::move(experiment), request.resources)};
  Study& study = outcome.study;
  const RunIdentity identity = identify(study);
  stop_point();
  std::vector<std::string> warnings;
  if (request.remote != nullptr) warnings = request.remote->admit(identity);
  if (destination && !destination->claim(study, identity, warnings)) return outcome;
  if (request.on_begun) request.on_begun();
  for (const std::string& warning : warnings) request.warn(warning);
  report_warnings(study, request.warn);

  const Stopwatch simulation;
  RunResults& results = outcome.results.emplace(
      simulate(study, identity, destination ? &*destination : nullptr, request));
  results.warnings = std::move(warnings);
  Effort& effort = results.effort.value();
  const double earlier_runs =
      effort.simulation_seconds + effort.tuning_seconds - simulation.seconds();
  effort.seconds = watch.seconds() + std::max(0.0, earlier_runs);
  // A case's first warnings are those of its preparation, which were passed on above.
  const auto of_run = [&](std::size_t index) {
    return std::span(results.cases[index].warnings).subspan(study.cases[index].warnings.size());
  };
  report_case_warnings(study, of_run, request.warn);

  outcome.summary = write_summary(results);
  stop_point();
  if (destination) destination->write(study, results, outcome.summary);
  return outcome;
}

}  // namespace edas
