#pragma once

#include <compare>
#include <cstdint>

#include "base/support/binary.hpp"

namespace edas {

/// Trials that one set of actors carries side by side.
struct Batch {
  std::uint32_t first_trial = 0;
  std::uint32_t trials = 1;
  std::uint32_t lanes = 1;  ///< at least `trials`; spare lanes are simulated and ignored
};

/// One algorithm's run of some trials of one case. Jobs are handed out in this order.
struct Job {
  std::uint32_t case_index = 0;
  std::uint32_t first_trial = 0;
  std::uint32_t trials = 1;
  std::uint32_t algorithm = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 trips over the 0 in the generated comparison
  auto operator<=>(const Job&) const = default;

  Batch batch() const;

  void save(BinaryWriter& out) const {
    for (const std::uint32_t part : {case_index, first_trial, trials, algorithm}) out.value(part);
  }
  static Job load(BinaryReader& in) {
    Job job;
    for (std::uint32_t* part : {&job.case_index, &job.first_trial, &job.trials, &job.algorithm}) {
      *part = in.value<std::uint32_t>();
    }
    return job;
  }
};

/// Splits a case's trials into batches. The split depends on the experiment alone, never on the
/// threads or processes, which is what keeps the results byte-identical.
class BatchPlan {
 public:
  BatchPlan(std::size_t trials, std::size_t agents, std::size_t dimension,
            bool lanes_may_part = false);

  std::size_t trials() const { return trials_; }
  /// The number of batches.
  std::size_t size() const;
  /// The size of the batch that begins with this trial.
  std::uint32_t trials_from(std::size_t first_trial) const;

 private:
  std::size_t trials_;
  std::size_t side_by_side_ = 0;  ///< the first so many trials; the rest go one at a time
};

}  // namespace edas
