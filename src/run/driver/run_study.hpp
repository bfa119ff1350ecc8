#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "results/model/run_results.hpp"
#include "run/driver/coordinator.hpp"

namespace edas {

struct RunRequest {
  std::filesystem::path folder{};  ///< empty to write nothing
  bool resume = false;
  bool force = false;
  Resources resources{};
  RemoteWorkers* remote = nullptr;  ///< needs a folder
  /// Hears each warning as it arises, from any thread.
  Checkpoints::Warn warn = [](const std::string&) {};
  std::function<void(const Progress&)> on_progress{};
  /// Called once the folder belongs to this run, so that it can be resumed.
  std::function<void()> on_begun{};
  /// Whether to resume a finished run by computing it again, for a caller that needs its curves.
  bool repeat_if_finished = false;
};

struct RunOutcome {
  Study study{};
  std::optional<RunResults> results{};  ///< empty when the run to resume had finished
  std::string summary{};                ///< the text of summary.json
};

/// prepare_study with these resources.
Study prepare_on_threads(Experiment experiment, const Resources& resources);

/// Passes on what preparation found, each distinct warning once.
void report_warnings(const Study& study, const Checkpoints::Warn& warn);

/// Prepares, simulates, analyses and writes. Throws InputError, Interrupted, or std::runtime_error
/// for a file that cannot be written.
RunOutcome run_study(Experiment experiment, const RunRequest& request);

}  // namespace edas
