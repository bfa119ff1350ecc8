#include "run/driver/job_queue.hpp"

#include <algorithm>

namespace edas {

JobQueue::JobQueue(const Study& study, CollectedJobs finished, const std::vector<Job>& begun)
    : study_(study), finished_(std::move(finished)) {
  for (const Job& job : finished_.waiting) keep_batch(job);
  for (const Job& job : begun) keep_batch(job);
}

/// Unless it overlaps one that is kept already.
void JobQueue::keep_batch(const Job& job) {
  const auto after = saved_batches_.lower_bound({job.case_index, job.first_trial + job.trials});
  if (after != saved_batches_.begin()) {
    const auto& [begin, trials] = *std::prev(after);
    if (begin.first == job.case_index && begin.second + trials > job.first_trial) return;
  }
  saved_batches_[{job.case_index, job.first_trial}] = job.trials;
}

std::optional<Job> JobQueue::take(Job& cursor) const {
  while (cursor.case_index < study_.cases.size()) {
    const PreparedCase& item = study_.cases[cursor.case_index];
    cursor.first_trial = std::max(cursor.first_trial, finished_.merged_trials[cursor.case_index]);
    if (cursor.first_trial == item.batches.trials()) {
      cursor = {.case_index = cursor.case_index + 1};
      continue;
    }
    Job job = cursor;
    job.trials = item.batches.trials_from(job.first_trial);
    const auto saved = saved_batches_.lower_bound({job.case_index, job.first_trial});
    if (saved != saved_batches_.end() && saved->first.first == job.case_index) {
      const std::uint32_t before_saved = saved->first.second - job.first_trial;
      job.trials = before_saved == 0 ? saved->second : std::min(job.trials, before_saved);
    }
    if (++cursor.algorithm == item.algorithms.size()) {
      cursor = {.case_index = job.case_index, .first_trial = job.first_trial + job.trials};
    }
    if (!finished_.contains(job)) return job;
  }
  return std::nullopt;
}

std::optional<Job> JobQueue::next() {
  const std::lock_guard lock(mutex_);
  return take(cursor_);
}

std::size_t JobQueue::count(std::size_t limit) const {
  std::size_t jobs = 0;
  for (Job cursor; jobs < limit && take(cursor);) ++jobs;
  return jobs;
}

}  // namespace edas
