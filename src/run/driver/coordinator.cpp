#include "run/driver/coordinator.hpp"

#include <algorithm>

#include "base/support/aligned.hpp"
#include "base/support/interruption.hpp"
#include "base/support/threads.hpp"

namespace edas {
namespace {

constexpr double tick_seconds = 0.1;
/// MPI has no wait that leaves the core free, so requests are polled for.
constexpr double polling_seconds = 0.001;

std::vector<CaseShape> shapes_of(const Study& study) {
  std::vector<CaseShape> shapes;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    const PreparedCase& item = study.cases[index];
    shapes.push_back({.trials = item.batches.trials(),
                      .algorithms = item.algorithms.size(),
                      .exact = study.spec(index).exact,
                      .recorded_rounds = item.recorded_rounds});
  }
  return shapes;
}

double trial_work(const PreparedCase& item) {
  return round_work(item) * item.recorded_rounds->back();
}

}  // namespace

Coordinator::Coordinator(const Study& study, const Checkpoints* checkpoints,
                         const Resources& resources)
    : study_(study),
      resources_(resources),
      collector_(shapes_of(study)),
      timer_(resources.checkpoint_seconds) {
  if (checkpoints != nullptr) {
    saved_.emplace(*checkpoints, study).load_statistics([&](BinaryReader& in) {
      const auto seconds = in.value<double>();
      collector_.load(in);
      earlier_seconds_ = seconds;
    });
  }
  const CollectedJobs restored = collector_.collected();
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    const PreparedCase& item = study.cases[index];
    const double work = trial_work(item) * static_cast<double>(item.algorithms.size());
    total_work_ += work * static_cast<double>(item.batches.trials());
    restored_work_ += work * restored.merged_trials[index];
  }
  for (const Job& job : restored.waiting) {
    restored_work_ += trial_work(study.cases[job.case_index]) * job.trials;
  }
  queue_.emplace(study, restored, saved_ ? saved_->jobs() : std::vector<Job>());
}

void Coordinator::deliver(const Job& job, BatchRecord record) {
  collector_.post(job, std::move(record));
  if (resources_.checkpoint_seconds == 0) save(false);
}

void Coordinator::save(bool only_if_due) {
  if (!saved_) return;
  const std::lock_guard lock(save_mutex_);
  if (only_if_due && (resources_.checkpoint_seconds == 0 || !timer_.due())) return;
  timer_.time([&] {
    // Listed first, so that whatever it lists is sure to be in the saved state.
    const CollectedJobs finished = collector_.collected();
    saved_->save_statistics(finished, [&](BinaryWriter& out) {
      out.value(earlier_seconds_ + watch_.seconds());
      collector_.save(out);
    });
  });
}

Progress Coordinator::progress(const WorkDone& local, const RemoteWorkers* remote) const {
  const WorkDone elsewhere = remote != nullptr ? remote->work() : WorkDone{};
  const double simulated = local.simulated + elsewhere.simulated;
  const double done = simulated + restored_work_ + local.restored + elsewhere.restored;
  Progress result{.share = std::min(1.0, done / std::max(total_work_, 1.0)),
                  .seconds = watch_.seconds(),
                  .is_tuning = study_.is_tuning};
  if (simulated > 0) {
    result.seconds_left = std::max(0.0, total_work_ - done) * result.seconds / simulated;
  }
  return result;
}

void Coordinator::run(RemoteWorkers* remote,
                      const std::function<void(const Progress&)>& on_progress) {
  const DeferredStop deferred;
  // No process takes more than its share of the first jobs, or others would stand idle.
  const std::size_t processes = remote != nullptr ? remote->processes() : 1;
  const std::size_t most_jobs = divide_up(queue_->count(processes * most_threads), processes);
  if (remote != nullptr) remote->start(saved_->run_id(), most_jobs);

  watch_ = {};
  WorkerPool pool(study_, *this, saved_ ? &*saved_ : nullptr, resources_, most_jobs);
  bool saved_on_signal = false;
  for (;;) {
    const bool remote_ended = remote == nullptr || remote->serve(*this, pool.stopping());
    if (remote != nullptr && remote->failed()) pool.stop();
    if (pool.settled(remote_ended ? tick_seconds : polling_seconds)) {
      if (remote_ended) break;
      std::this_thread::sleep_for(std::chrono::duration<double>(polling_seconds));
    }
    // mpirun kills soon after it signals, and a host program may leave as soon. So what is finished
    // does not wait for the snapshots.
    const bool urgent = !saved_on_signal && ((remote != nullptr && stop_signal() != 0) ||
                                             resources_.stop.stop_requested());
    saved_on_signal = saved_on_signal || urgent;
    save(!urgent);
    if (on_progress) on_progress(progress(pool.work(), remote));
  }
  seconds_ = earlier_seconds_ + watch_.seconds();

  // Also after the last job, so that a failure to write the results loses nothing.
  save(false);
  if (!pool.ended()) exit_interrupted();
  pool.rethrow();
  if (remote != nullptr) remote->rethrow();
  if (resources_.stop_was_asked_for()) throw Interrupted();
}

}  // namespace edas
