#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "engine/actors/collector.hpp"
#include "study/cases/study.hpp"

namespace edas {

/// The jobs that a study still needs, in order. Saved work keeps the batches in which it was begun,
/// so a checkpoint does not depend on how this build would split the trials.
class JobQueue {
 public:
  /// `begun` are the jobs that have a snapshot.
  JobQueue(const Study& study, CollectedJobs finished, const std::vector<Job>& begun);

  /// Empty when none is left. Called from any thread.
  std::optional<Job> next();
  /// Of those that were left at the start, stopping at `limit`.
  std::size_t count(std::size_t limit) const;

 private:
  using Place = std::pair<std::uint32_t, std::uint32_t>;  ///< a case and a trial

  void keep_batch(const Job& job);
  std::optional<Job> take(Job& cursor) const;

  const Study& study_;
  const CollectedJobs finished_;
  std::map<Place, std::uint32_t> saved_batches_;  ///< the trials in each, by where it begins
  std::mutex mutex_;
  Job cursor_;
};

}  // namespace edas
