#include "app/run_study.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/folder_lock.hpp"
#include "app/result_folder.hpp"
#include "edas/error.hpp"
#include "output/csv.hpp"
#include "output/summary.hpp"
#include "study/threads.hpp"

namespace edas {
namespace {

bool has_expiry(const PreparedCase& item) {
  return item.algorithms.front().scenario.network->expiry().has_value();
}

/// A run's hold on its result folder, from the first look at it to the finished files.
class Destination {
 public:
  /// Changes nothing, and refuses at once a folder that the run may not use.
  explicit Destination(const RunRequest& request)
      : request_(request), folder_(request.folder), checkpoints_(request.folder, request.warn) {
    FolderLock::require_free(request.folder);
    require_permission();
  }

  ~Destination() {
    if (started_ && !checkpoints_.holds_work()) checkpoints_.clear();
  }
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;

  /// Locks the folder and takes up what is saved there. False when the run has finished already.
  bool claim(const Study& study, const RunIdentity& identity, std::vector<std::string>& warnings) {
    const auto named = [](const PreparedCase& item) { return !item.graph->names.empty(); };
    if (std::ranges::any_of(study.cases, named)) folder_.require_replaceable({nodes_name});
    if (!lock_.emplace(request_.folder).held()) {
      request_.warn("the folder's file system has no locks, so keep other runs out of it.");
    }
    require_permission();

    const std::optional<RunIdentity> saved = request_.resume ? checkpoints_.open() : std::nullopt;
    if (saved && (checkpoints_.holds_work() || describe_changes(*saved, identity).empty())) {
      require_same(*saved, identity);
      if (saved->build != identity.build) {
        warnings.push_back(
            fmt::format("this run began under {} and goes on under {}, so its last digits may "
                        "differ from those of an uninterrupted run.",
                        saved->build, identity.build));
      }
      if (checkpoints_.first_format() == 1 && std::ranges::any_of(study.cases, has_expiry)) {
        warnings.emplace_back(
            "this run began under edas 0.1.0, which mixes in a dead neighbour's last message for "
            "ever. From here on that message expires, so the curves blend both rules. Start again "
            "with --force for results to quote.");
      }
      checkpoints_.require_writable();
    } else {
      const bool orphaned_work = request_.resume && checkpoints_.holds_work();
      if (request_.resume && !orphaned_work && finished(identity)) return false;
      if (!orphaned_work) checkpoints_.clear();
      checkpoints_.start(identity);
    }
    started_ = true;
    return true;
  }

  const Checkpoints& checkpoints() const { return checkpoints_; }

  void write(const Study& study, const Findings& findings, const std::string& summary) const {
    std::string curves = curves_csv(study, findings);
    std::vector<ReportFile> files;
    std::string report_failure;
    try {
      files = draw_report(summary, curves, request_.folder);
    } catch (const std::exception& error) {
      report_failure = error.what();
    }
    if (std::string nodes = nodes_csv(study); !nodes.empty()) {
      files.push_back({nodes_name, std::move(nodes)});
    }
    files.push_back({curves_name, std::move(curves)});
    files.push_back({summary_name, summary});  // last, so that it marks a whole set
    folder_.publish(files);
    checkpoints_.clear();
    if (!report_failure.empty()) {
      throw std::runtime_error("the results are written, but the report is not: " + report_failure);
    }
  }

 private:
  void require_permission() const {
    folder_.require_replaceable({curves_name, summary_name, report_name});
    if (request_.resume || request_.force) return;
    if (checkpoints_.holds_work()) {
      throw InputError(
          fmt::format("{} holds an unfinished run. Go on with --resume, start again with --force, "
                      "or choose another folder with -o.",
                      request_.folder.string()));
    }
    if (folder_.holds_results()) {
      throw InputError(fmt::format(
          "{} already holds results. Replace them with --force, or choose another folder with -o.",
          request_.folder.string()));
    }
  }

  void require_same(const RunIdentity& earlier, const RunIdentity& now) const {
    const std::string changes = describe_changes(earlier, now);
    if (changes.empty()) return;
    throw InputError(
        fmt::format("cannot resume {}: {}. Undo the change, start again with --force, or choose "
                    "another folder with -o.",
                    request_.folder.string(), changes));
  }

  bool finished(const RunIdentity& identity) const {
    if (!folder_.holds(summary_name)) return false;
    const std::optional<RunIdentity> earlier = identity_in_summary(folder_.read(summary_name));
    if (!earlier) {
      throw InputError(fmt::format("cannot resume {}: its {} is damaged. Start again with --force.",
                                   request_.folder.string(), summary_name));
    }
    require_same(*earlier, identity);
    return folder_.holds(curves_name) && !request_.repeat_if_finished;
  }

  const RunRequest& request_;
  ResultFolder folder_;
  std::optional<FolderLock> lock_;
  Checkpoints checkpoints_;
  bool started_ = false;
};

void simulate(const Study& study, const Checkpoints* checkpoints, const RunRequest& request,
              Findings& findings) {
  Coordinator coordinator(study, checkpoints, request.resources);
  coordinator.run(request.remote, request.on_progress);
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    findings.cases.push_back(analyse_case(study, index, coordinator.curves(index)));
  }
  findings.fits = fit_sizes(study, findings.cases);
  findings.timing = {.simulation_seconds = coordinator.simulation_seconds(),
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

Study prepare_on_threads(Experiment experiment, std::size_t threads) {
  Study study;
  with_threads(threads, [&] { study = prepare_study(std::move(experiment)); });
  return study;
}

void report_warnings(const Study& study, const Checkpoints::Warn& warn) {
  report_case_warnings(study.experiment, study.cases, warn);
}

RunOutcome run_study(Experiment experiment, const RunRequest& request) {
  const Stopwatch watch;
  if (request.resume && request.force) {
    throw InputError("--resume goes on and --force starts again. Give only one of them.");
  }
  std::optional<Destination> destination;
  if (!request.folder.empty()) destination.emplace(request);

  RunOutcome outcome{.study = prepare_on_threads(std::move(experiment), request.resources.threads)};
  const Study& study = outcome.study;
  const RunIdentity identity = identify(study.experiment);
  Findings findings;
  if (request.remote != nullptr) findings.warnings = request.remote->admit(identity);
  if (destination && !destination->claim(study, identity, findings.warnings)) return outcome;
  for (const std::string& warning : findings.warnings) request.warn(warning);
  report_warnings(study, request.warn);

  const Stopwatch simulation;
  simulate(study, destination ? &destination->checkpoints() : nullptr, request, findings);
  const double earlier_runs = findings.timing.simulation_seconds - simulation.seconds();
  findings.timing.seconds = watch.seconds() + std::max(0.0, earlier_runs);
  report_case_warnings(study.experiment, findings.cases, request.warn);

  outcome.summary = summary_json(study, identity, &findings);
  if (destination) destination->write(study, findings, outcome.summary);
  outcome.findings = std::move(findings);
  return outcome;
}

void redraw_report(const std::filesystem::path& path) {
  const ResultFolder folder(path);
  for (const char* name : {summary_name, curves_name}) {
    if (folder.holds(name)) continue;
    FolderLock::require_free(path);
    const bool unfinished = Checkpoints(path, {}).holds_work();
    throw InputError(fmt::format("{} has no {}. {}", path.string(), name,
                                 unfinished ? "Finish its run with edas run FILE --resume."
                                            : "Name a folder that edas run has written."));
  }
  const FolderLock lock(path);
  folder.publish(draw_report(folder.read(summary_name), folder.read(curves_name), path),
                 {curves_name, nodes_name, summary_name});
}

}  // namespace edas
