#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/model/specs.hpp"

namespace edas {

/// Agent i holds samples[first[i]] ... samples[first[i + 1] - 1].
struct Partition {
  std::vector<std::size_t> samples{};  ///< indices into the targets, each at most once
  std::vector<std::size_t> first{0};
};

/// Deals samples to agents as problem.partition and problem.samples_per_agent say. Throws
/// InputError when there are too few.
Partition partition_samples(const std::vector<double>& targets, const ProblemSpec& problem,
                            std::size_t agents, std::uint64_t seed);

}  // namespace edas
