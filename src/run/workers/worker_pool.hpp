#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>

#include "base/support/interruption.hpp"
#include "engine/actors/collector.hpp"
#include "study/cases/study.hpp"

namespace edas {

/// Where workers get jobs and leave records. Called from any thread.
class JobDesk {
 public:
  virtual ~JobDesk() = default;
  /// Empty when none is left.
  virtual std::optional<Job> next_job() = 0;
  virtual void deliver(const Job& job, BatchRecord record) = 0;
};

/// Where workers keep snapshots of long jobs. Called from any thread.
class JobStore {
 public:
  using Write = std::function<void(BinaryWriter&)>;
  using Read = std::function<void(BinaryReader&)>;

  virtual ~JobStore() = default;
  virtual void save_job(const Job& job, const Write& write) const = 0;
  /// False when nothing whole is saved. What `read` has changed must then be dropped.
  virtual bool load_job(const Job& job, const Read& read) const = 0;
};

/// Work in the units of round_work.
struct WorkDone {
  double simulated = 0;
  double restored = 0;  ///< from checkpoints
};

/// About the cost of one round of one trial, for progress alone.
double round_work(const PreparedCase& item);

/// What one process may use.
struct Resources {
  std::size_t threads = 1;
  std::size_t processes_on_machine = 1;
  double checkpoint_seconds = 20;
  std::stop_token stop{};  ///< stops the run as a signal does

  bool stop_was_asked_for() const { return stop_signal() != 0 || stop.stop_requested(); }
};

/// Runs the desk's jobs on oneTBB threads in the background, a slice of rounds at a time.
class WorkerPool {
 public:
  /// It runs at most `most_jobs` at once. `store` may be null.
  WorkerPool(const Study& study, JobDesk& desk, const JobStore* store, const Resources& resources,
             std::size_t most_jobs);
  ~WorkerPool();
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;

  /// Makes the workers save their jobs and end, as a signal or an error does.
  void stop() { stopped_ = true; }
  bool stopping() const;
  /// Waits up to `seconds`, and says whether the workers have ended. After a signal it does not
  /// count those that are computing exact curves, which can be neither stopped nor saved.
  bool settled(double seconds);
  bool ended();
  /// Throws the first error of any worker.
  void rethrow();
  WorkDone work() const { return {simulated_, restored_}; }

 private:
  struct SharedExactCurves;

  void guarded(const std::function<void()>& action);
  void serve_desk();
  std::optional<BatchRecord> simulate(const Job& job);
  BatchRecord compute_exact(const Job& job);

  const Study& study_;
  JobDesk& desk_;
  const JobStore* store_;
  Resources resources_;
  std::vector<SharedExactCurves> exact_;
  std::atomic<bool> stopped_{false};
  std::atomic<std::size_t> workers_{0};
  std::atomic<std::size_t> exact_workers_{0};
  std::atomic<double> simulated_{0};
  std::atomic<double> restored_{0};

  std::mutex mutex_;
  std::condition_variable on_end_;
  bool ended_ = false;
  std::exception_ptr error_;
  std::thread thread_;
};

}  // namespace edas
