#include "run/cluster/follower.hpp"

#include <fmt/format.h>

#include <deque>
#include <utility>

#include "base/support/interruption.hpp"
#include "edas/error.hpp"
#include "run/cluster/protocol.hpp"
#include "study/cases/tuning.hpp"

namespace edas {
namespace {

constexpr int leader_rank = 0;
/// How long the leader may go without news of progress, and the follower without hearing a stop.
constexpr double silence_seconds = 0.1;

Reply ask_leader(const MpiSession& mpi, const Request& request) {
  mpi.send(leader_rank, request.encode());
  Reply reply = Reply::decode(mpi.receive().bytes);
  request_stop(reply.signal);
  return reply;
}

/// Stands for the leader's desk. Workers queue here while the main thread talks to the leader.
class RemoteDesk : public JobDesk {
 public:
  std::optional<Job> next_job() override {
    std::unique_lock lock(mutex_);
    if (!closed_) ++request_.jobs_wanted;
    changed_.notify_all();
    changed_.wait(lock, [&] { return closed_ || !jobs_.empty(); });
    if (jobs_.empty()) return std::nullopt;
    const Job job = jobs_.front();
    jobs_.pop_front();
    return job;
  }

  /// The record leaves with the next request.
  void deliver(const Job& job, BatchRecord record) override {
    const std::lock_guard lock(mutex_);
    request_.records.emplace_back(job, std::move(record));
  }

  /// What the workers have brought and asked for, as soon as one of them waits.
  Request gather(double seconds) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::duration<double>(seconds),
                      [&] { return closed_ || request_.jobs_wanted > 0; });
    return std::exchange(request_, {});
  }

  void hand_out(const std::vector<Job>& jobs, bool last) {
    const std::lock_guard lock(mutex_);
    jobs_.insert(jobs_.end(), jobs.begin(), jobs.end());
    closed_ = closed_ || last;
    if (closed_) request_.jobs_wanted = 0;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  Request request_;
  std::deque<Job> jobs_;
  bool closed_ = false;
};

void relay(const MpiSession& mpi, RemoteDesk& desk, WorkerPool& pool) {
  // While jobs remain it waits for the workers' requests, and after that for their end.
  bool closed = false;
  while (!pool.settled(closed ? silence_seconds : 0)) {
    Request request = desk.gather(silence_seconds);
    request.work = pool.work();
    request.signal = stop_signal();
    const Reply reply = ask_leader(mpi, request);
    if (reply.stop) pool.stop();
    closed = closed || pool.stopping() || reply.jobs.size() < request.jobs_wanted;
    desk.hand_out(reply.jobs, closed);
  }
}

/// Leaves in `last` what the leader has not heard yet. `checkpoints` may be null.
void run_jobs(const MpiSession& mpi, const Study& study, const Checkpoints* checkpoints,
              const Resources& resources, std::size_t most_jobs, Request& last) {
  RemoteDesk desk;
  std::optional<SavedWork> saved;
  if (checkpoints != nullptr) saved.emplace(*checkpoints, study);
  WorkerPool pool(study, desk, saved ? &*saved : nullptr, resources, most_jobs);
  try {
    relay(mpi, desk, pool);
  } catch (...) {
    desk.hand_out({}, true);  // or the pool would wait for workers that wait for jobs
    throw;
  }
  last.records = desk.gather(0).records;
  last.work = pool.work();
  last.signal = stop_signal();
  if (!pool.ended()) {
    mpi.send(leader_rank, last.encode());
    exit_interrupted();
  }
  pool.rethrow();
}

void work(const MpiSession& mpi, Study study, const RunRequest& run, Request& last) {
  Reply start = ask_leader(mpi, {.identity = identify(study)});
  if (start.stop) return;
  Checkpoints checkpoints(run.folder, run.warn);
  const bool shared = checkpoints.open() && checkpoints.run_id() == start.run_id;
  if (!shared) {
    run.warn(fmt::format(
        "process {} cannot see {}, so its jobs are saved only when they finish. Put the folder on "
        "a shared file system.",
        mpi.rank(), run.folder.string()));
  }

  const DeferredStop deferred;
  const Checkpoints* files = shared ? &checkpoints : nullptr;
  if (study.tuning) {
    run_jobs(mpi, *study.tuning, files, run.resources, start.most_jobs, last);
    Request tuned = std::exchange(last, {.last = true});
    tuned.last = false;
    tuned.has_tuned = true;
    start = ask_leader(mpi, tuned);
    if (start.stop) return;
    adopt_winners(study, start.winners);
  }
  run_jobs(mpi, study, files, run.resources, start.most_jobs, last);
}

}  // namespace

void follow_leader(const MpiSession& mpi, const std::function<Experiment()>& load,
                   const RunRequest& request) {
  Request last{.last = true};
  try {
    work(mpi, prepare_on_threads(load(), request.resources), request, last);
  } catch (const std::exception& error) {
    last.error = error.what();
    last.bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
  }
  mpi.send(leader_rank, last.encode());
}

}  // namespace edas
