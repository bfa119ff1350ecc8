#include "faces/python/background_run.hpp"

#include <algorithm>
#include <thread>

#include "base/support/memory.hpp"
#include "base/support/threads.hpp"
#include "results/analysis/analysis.hpp"
#include "results/stored/summary.hpp"
#include "results/terminal/tables.hpp"
#include "run/driver/result_files.hpp"

namespace edas::python {
namespace {

/// Python computes one call at a time, while a worker prepares the next. More would only wait.
constexpr std::size_t most_threads_beside_python = 2;

Experiment experiment_of(const Order& order) {
  if (!order.file.empty()) return load_experiment(order.file, order.settings, order.attachments);
  return parse_experiment(order.text, "experiment", std::filesystem::current_path(), order.settings,
                          order.attachments);
}

Files check_files(Experiment experiment, const RunRequest& request) {
  const double at_start = peak_memory();
  const Study study = prepare_on_threads(std::move(experiment), request.resources);
  report_warnings(study, request.warn);
  return {{summary_name, write_summary(outline_results(study, identify(study)))},
          {description_name,
           describe_study(study, request.resources.threads, peak_memory() - at_start)}};
}

Files run_files(Experiment experiment, const RunRequest& request) {
  const RunOutcome outcome = run_study(std::move(experiment), request);
  Files files;
  if (!outcome.results) return files;
  for (const ResultFile& file : result_files(outcome.study, *outcome.results, outcome.summary)) {
    file.write([&content = files[file.name]](std::string_view bytes) { content += bytes; });
  }
  return files;
}

}  // namespace

struct BackgroundRun::Shared {
  std::shared_ptr<HostCalls> calls;
  std::stop_source stop;
  std::atomic<bool> saves_trials{false};
  std::mutex mutex;
  Progress progress;
  std::vector<std::string> warnings;
};

Files BackgroundRun::carry_out(const Order& order, Shared& shared) {
  Experiment experiment = experiment_of(order);
  const auto any_case = [&](const auto& holds) {
    return std::ranges::any_of(experiment.cases, holds, &ExperimentCase::spec);
  };
  const bool has_exact_curves = any_case(&CaseSpec::exact);
  ThreadChoice choice = threads_for_request(order.threads);
  if (any_case([](const CaseSpec& spec) { return spec.problem.attached != nullptr; }))
    choice.threads = std::min(choice.threads, most_threads_beside_python);

  const Resources resources{.threads = choice.threads, .stop = shared.stop.get_token()};
  const RunRequest request{
      .folder = order.folder,
      .resume = order.resume,
      .force = order.force,
      .resources = resources,
      .warn =
          [&](const std::string& warning) {
            const std::lock_guard lock(shared.mutex);
            shared.warnings.push_back(warning);
          },
      .on_progress =
          [&](const Progress& progress) {
            const std::lock_guard lock(shared.mutex);
            shared.progress = progress;
          },
      .on_begun = [&] { shared.saves_trials = !order.folder.empty() && !has_exact_curves; }};
  if (!choice.warning.empty()) request.warn(choice.warning);
  return (order.only_check ? check_files : run_files)(std::move(experiment), request);
}

BackgroundRun::BackgroundRun(Order order, std::shared_ptr<HostCalls> calls)
    : shared_(std::make_shared<Shared>()) {
  shared_->calls = std::move(calls);
  std::packaged_task<Files()> task(
      [order = std::move(order), shared = shared_] { return carry_out(order, *shared); });
  files_ = task.get_future();
  std::thread([task = std::move(task), shared = shared_]() mutable {
    task();
    shared->calls->close();
  }).detach();
}

bool BackgroundRun::has_ended_by(HostCalls::Clock::time_point deadline) const {
  return !files_.valid() || files_.wait_until(deadline) == std::future_status::ready;
}

Progress BackgroundRun::progress() const {
  const std::lock_guard lock(shared_->mutex);
  return shared_->progress;
}

std::vector<std::string> BackgroundRun::take_warnings() {
  const std::lock_guard lock(shared_->mutex);
  return std::exchange(shared_->warnings, {});
}

void BackgroundRun::stop() { shared_->stop.request_stop(); }

void BackgroundRun::abandon() {
  stop();
  shared_->calls->close();
}

bool BackgroundRun::saves_trials() const { return shared_->saves_trials; }

}  // namespace edas::python
