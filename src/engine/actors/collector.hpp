#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <vector>

#include "engine/actors/batch.hpp"
#include "engine/actors/tally.hpp"

namespace edas {

/// What the collector must know of a case.
struct CaseShape {
  std::size_t trials = 1;
  std::size_t algorithms = 1;
  bool exact = false;  ///< a record holds expectations, not samples
  std::shared_ptr<const std::vector<Round>> recorded_rounds{};
};

/// The jobs whose records a collector has taken.
struct CollectedJobs {
  std::vector<std::uint32_t> merged_trials{};  ///< by case
  std::set<Job> waiting{};                     ///< arrived before their turn

  bool contains(const Job& job) const {
    return job.case_index < merged_trials.size() &&
           (job.first_trial < merged_trials[job.case_index] || waiting.contains(job));
  }
};

/// The actor that turns the batches' records into curves. Records reach its mailbox from any
/// thread in any order. It merges each case's batches in the order of their trials, so the curves
/// do not depend on the schedule, and it keeps only running moments, however many trials there are.
class Collector {
 public:
  explicit Collector(std::vector<CaseShape> cases);

  /// The actor needs no thread of its own: a sender that finds it idle runs it.
  void post(const Job& job, BatchRecord record);

  CollectedJobs collected();
  /// One curve for each algorithm of a case whose jobs have all been posted.
  std::vector<Curve> curves(std::size_t case_index);

  void save(BinaryWriter& out);
  /// Throws DamagedData, and then changes nothing.
  void load(BinaryReader& in);

 private:
  struct State {
    std::vector<std::vector<Tally>> tallies{};  ///< by case and algorithm
    std::map<Job, BatchRecord> waiting{};
  };

  std::unique_lock<std::mutex> take_turn();
  void read_mail();
  std::uint32_t merged_trials(std::size_t case_index) const;
  void merge_ready_batches(std::uint32_t case_index);
  bool fits(const Job& job, const BatchRecord& record) const;

  const std::vector<CaseShape> cases_;
  std::mutex mailbox_mutex_;
  std::deque<std::pair<Job, BatchRecord>> mailbox_;
  std::mutex turn_;  ///< held by the thread that runs the actor; guards state_
  State state_;
};

}  // namespace edas
