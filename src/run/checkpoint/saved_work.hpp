#pragma once

#include <optional>
#include <vector>

#include "run/checkpoint/checkpoints.hpp"
#include "run/workers/worker_pool.hpp"

namespace edas {

/// A study's snapshots and statistics in a checkpoint folder. Readers always get the present
/// format, whichever was written.
class SavedWork : public JobStore {
 public:
  SavedWork(const Checkpoints& files, const Study& study) : files_(files), study_(study) {}

  std::uint32_t run_id() const { return files_.run_id(); }
  /// Those of the study's jobs that have a snapshot.
  std::vector<Job> jobs() const;

  void save_job(const Job& job, const Write& write) const override;
  bool load_job(const Job& job, const Read& read) const override;

  /// Also removes the snapshots of the `finished` jobs, which the statistics must include.
  void save_statistics(const CollectedJobs& finished, const Write& write) const;
  bool load_statistics(const Read& read) const;

 private:
  const char* statistics_name() const;
  std::string file_of(const Job& job) const;
  std::optional<Job> job_of(const Checkpoints::SnapshotName& name) const;

  const Checkpoints& files_;
  const Study& study_;
};

}  // namespace edas
