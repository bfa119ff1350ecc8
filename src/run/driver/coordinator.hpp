#pragma once

#include <functional>
#include <mutex>

#include "base/support/save_timer.hpp"
#include "run/checkpoint/saved_work.hpp"
#include "run/driver/job_queue.hpp"

namespace edas {

/// Workers in other processes, as the coordinator sees them.
class RemoteWorkers {
 public:
  virtual ~RemoteWorkers() = default;
  /// With this one.
  virtual std::size_t processes() const = 0;
  /// Waits until they have prepared the study, and throws if one failed or read another.
  /// Returns warnings.
  virtual std::vector<std::string> admit(const RunIdentity& identity) = 0;
  /// Begins the tuning, or the reported trials.
  virtual void start(std::uint32_t run_id, std::size_t most_jobs) = 0;
  /// What the next start tells them of the tuning, as for adopt_winners.
  virtual void announce(std::vector<std::uint32_t> winners) = 0;
  /// Answers their requests, and says whether they have all ended their jobs.
  virtual bool serve(JobDesk& desk, bool stopping) = 0;
  virtual WorkDone work() const = 0;
  virtual bool failed() const = 0;
  /// Throws the first error of any of them.
  virtual void rethrow() const = 0;
};

struct Progress {
  double share = 0;  ///< of the whole study
  double seconds = 0;
  std::optional<double> seconds_left{};
  bool is_tuning = false;  ///< and then it is of the tuning alone
};

/// Hands out a study's jobs in order, passes their records to the collector, and saves what is
/// finished.
class Coordinator : private JobDesk {
 public:
  /// Takes up the work saved in `checkpoints`, which may be null.
  Coordinator(const Study& study, const Checkpoints* checkpoints, const Resources& resources);

  /// Runs every job that is left. Throws Interrupted, or a worker's error, after saving.
  /// `remote` may be null.
  void run(RemoteWorkers* remote, const std::function<void(const Progress&)>& on_progress);

  std::vector<Curve> curves(std::size_t case_index) { return collector_.curves(case_index); }
  /// With those of the runs that this one resumes.
  double simulation_seconds() const { return seconds_; }

 private:
  std::optional<Job> next_job() override { return queue_->next(); }
  void deliver(const Job& job, BatchRecord record) override;
  Progress progress(const WorkDone& local, const RemoteWorkers* remote) const;
  void save(bool only_if_due);

  const Study& study_;
  std::optional<SavedWork> saved_;
  Resources resources_;
  Collector collector_;
  std::optional<JobQueue> queue_;
  double restored_work_ = 0;
  double total_work_ = 0;

  std::mutex save_mutex_;
  SaveTimer timer_;
  Stopwatch watch_;
  double earlier_seconds_ = 0;
  double seconds_ = 0;
};

}  // namespace edas
