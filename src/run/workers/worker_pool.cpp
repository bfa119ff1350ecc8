#include "run/workers/worker_pool.hpp"

#include <algorithm>
#include <cmath>

#include "base/support/interruption.hpp"
#include "base/support/save_timer.hpp"
#include "base/support/stop_scope.hpp"
#include "base/support/threads.hpp"
#include "engine/actors/round_loop.hpp"
#include "engine/exact/exact.hpp"

namespace edas {
namespace {

/// Long enough to make the pause between slices free, and short enough to answer a signal.
constexpr double slice_seconds = 0.05;
/// Cautious, so that a first slice is short even for a costly algorithm or network.
constexpr double first_slice_work_per_second = 2e7;
constexpr double fastest_slice_growth = 8;
/// A host that is told to stop answers no more calls than fit in a moment, and half a round cannot
/// be saved. So a round that takes longer than this is saved as soon as it is done.
constexpr double slow_round_seconds = 0.1;

/// Fits the rounds of a slice to the time that the last one took.
class SliceLength {
 public:
  SliceLength(double seconds, double work_per_round)
      : seconds_(seconds), rounds_(seconds * first_slice_work_per_second / work_per_round) {}

  Round rounds() const { return static_cast<Round>(std::clamp<double>(rounds_, 1, never)); }
  void took(double seconds) {
    rounds_ = rounds() * std::min(fastest_slice_growth, seconds_ / std::max(seconds, 1e-9));
  }

 private:
  double seconds_;
  double rounds_;
};

}  // namespace

double round_work(const PreparedCase& item) {
  const auto agents = static_cast<double>(item.graph->agents());
  const auto links = static_cast<double>(item.graph->links());
  return (agents + links / 8) * static_cast<double>(item.dimension());
}

/// A case's eigendecomposition, made once for the algorithms that are running at the same time.
struct WorkerPool::SharedExactCurves {
  std::mutex mutex;
  std::shared_ptr<const ExactCurves> curves;
};

WorkerPool::WorkerPool(const Study& study, JobDesk& desk, const JobStore* store,
                       const Resources& resources, std::size_t most_jobs)
    : study_(study), desk_(desk), store_(store), resources_(resources), exact_(study.cases.size()) {
  const std::size_t workers = std::clamp<std::size_t>(
      most_jobs, 1, study.footprint.jobs_that_fit(resources.threads, study.is_tuning));
  workers_ = workers;
  thread_ = std::thread([this, workers] {
    guarded([&] {
      with_threads(resources_.threads, [&] { run_side_by_side(workers, [&] { serve_desk(); }); });
    });
    const std::lock_guard lock(mutex_);
    ended_ = true;
    on_end_.notify_all();
  });
}

WorkerPool::~WorkerPool() {
  stop();
  thread_.join();
}

bool WorkerPool::stopping() const { return stopped_ || resources_.stop_was_asked_for(); }

bool WorkerPool::settled(double seconds) {
  std::unique_lock lock(mutex_);
  if (on_end_.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return ended_; })) {
    return true;
  }
  const std::size_t workers = workers_;
  return stop_signal() != 0 && workers > 0 && workers == exact_workers_;
}

bool WorkerPool::ended() {
  const std::lock_guard lock(mutex_);
  return ended_;
}

void WorkerPool::rethrow() {
  const std::lock_guard lock(mutex_);
  if (error_) std::rethrow_exception(error_);
}

// An exception must not reach oneTBB, which would cancel the other jobs' tasks in mid-round.
void WorkerPool::guarded(const std::function<void()>& action) {
  try {
    action();
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::current_exception();
    stop();
  }
}

void WorkerPool::serve_desk() {
  const StopScope scope(resources_.stop);
  guarded([&] {
    while (!stopping()) {
      const std::optional<Job> job = desk_.next_job();
      if (!job) return;
      std::optional<BatchRecord> record;
      run_isolated([&] {
        record = study_.spec(job->case_index).exact ? compute_exact(*job) : simulate(*job);
      });
      if (record) desk_.deliver(*job, std::move(*record));
    }
  });
  --workers_;
}

std::optional<BatchRecord> WorkerPool::simulate(const Job& job) {
  const PreparedCase& item = study_.cases[job.case_index];
  const Scenario& scenario = item.algorithms[job.algorithm].scenario;
  const Batch batch = job.batch();
  const double work = round_work(item) * batch.trials;

  std::optional<RoundLoop> loop;
  const auto restore = [&](BinaryReader& in) { loop.emplace(scenario, batch).load(in); };
  if (store_ == nullptr || !store_->load_job(job, restore)) {
    loop.emplace(scenario, batch);
  }
  restored_ += work * loop->completed_rounds();

  SaveTimer timer(resources_.checkpoint_seconds);
  const auto save = [&] { store_->save_job(job, [&](BinaryWriter& out) { loop->save(out); }); };
  SliceLength slice(std::min(slice_seconds, resources_.checkpoint_seconds),
                    scenario.has_costly_calls ? HUGE_VAL : work);
  while (!loop->finished()) {
    const Round before = loop->completed_rounds();
    const Stopwatch watch;
    loop->advance(std::min(slice.rounds(), std::max(1, item.recorded_rounds->back() - before)),
                  workers_ < resources_.threads);
    const double seconds = watch.seconds();
    slice.took(seconds);
    simulated_ += work * (loop->completed_rounds() - before);
    interruption_point();
    if (loop->finished()) break;

    const bool last_slice = stopping();
    const bool may_be_cut_off = scenario.has_costly_calls && seconds > slow_round_seconds;
    if (store_ != nullptr && (last_slice || timer.due() || (may_be_cut_off && timer.is_cheap())))
      timer.time(save);
    if (last_slice) return std::nullopt;
  }
  // The rounds that a divergence spared count as done, but say nothing of the speed.
  restored_ += work * (item.recorded_rounds->back() - loop->completed_rounds());
  return loop->take_record();
}

BatchRecord WorkerPool::compute_exact(const Job& job) {
  const PreparedCase& item = study_.cases[job.case_index];
  const Scenario& scenario = item.algorithms[job.algorithm].scenario;
  ++exact_workers_;
  std::shared_ptr<const ExactCurves> curves;
  {
    SharedExactCurves& shared = exact_[job.case_index];
    const std::lock_guard lock(shared.mutex);
    if (!shared.curves) {
      shared.curves =
          std::make_shared<ExactCurves>(*item.graph, *item.problem->quadratic, scenario.initial);
    }
    curves = shared.curves;
    if (job.algorithm + 1 == item.algorithms.size()) shared.curves.reset();
  }
  interruption_point();
  BatchRecord record = curves->record(scenario);
  --exact_workers_;
  simulated_ += round_work(item) * item.recorded_rounds->back();
  return record;
}

}  // namespace edas
