#include "run/driver/run_study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/stop_scope.hpp"
#include "base/support/threads.hpp"
#include "edas/error.hpp"
#include "results/output/summary.hpp"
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

void simulate(Study& study, const Destination* destination, const RunRequest& request,
              Findings& findings) {
  std::vector<std::vector<Tuned>> tuned(study.cases.size());
  const double tuning_seconds = study.tuning ? tune(study, destination, request, tuned) : 0;
  Coordinator coordinator(study, checkpoints_in(destination), request.resources);
  coordinator.run(request.remote, request.on_progress);
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    stop_point();
    findings.cases.push_back(analyse_case(study, index, coordinator.curves(index)));
    add_tuning(study, index, std::move(tuned[index]), findings.cases.back());
  }
  findings.fits = fit_sizes(study, findings.cases);
  findings.timing = {.simulation_seconds = coordinator.simulation_seconds(),
                     .tuning_seconds = tuning_seconds,
                     .updates = count_updates(study, findings.cases),
                     .threads = request.resources.threads,
                     .processes = request.remote != nullptr ? request.remote->processes() : 1};
}

template <class Case>
void report_case_warnings(const Experiment& experiment, const std::vector<Case>& cases,
                          const Checkpoints::Warn& warn) {
  const auto warnings_of = [&](std::size_t index) -> const auto& { return cases[index].warnings; };
  for (const std::string& warning : gather_warnings(experiment, warnings_of)) warn(warning);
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
  report_case_warnings(study.experiment, study.cases, warn);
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
  Findings findings;
  if (request.remote != nullptr) findings.warnings = request.remote->admit(identity);
  if (destination && !destination->claim(study, identity, findings.warnings)) return outcome;
  if (request.on_begun) request.on_begun();
  for (const std::string& warning : findings.warnings) request.warn(warning);
  report_warnings(study, request.warn);

  const Stopwatch simulation;
  simulate(study, destination ? &*destination : nullptr, request, findings);
  const double earlier_runs =
      findings.timing.simulation_seconds + findings.timing.tuning_seconds - simulation.seconds();
  findings.timing.seconds = watch.seconds() + std::max(0.0, earlier_runs);
  report_case_warnings(study.experiment, findings.cases, request.warn);

  outcome.summary = summary_json(study, identity, &findings);
  stop_point();
  if (destination) destination->write(study, findings, outcome.summary);
  outcome.findings = std::move(findings);
  return outcome;
}

}  // namespace edas
