#include "engine/actors/batch.hpp"

#include <algorithm>

#include "base/kernels/tile.hpp"

namespace edas {
namespace {

/// Above this many numbers in a trial's iterates, a graph fills the registers with its agents, and
/// 16 copies of it would only fill the memory.
constexpr std::size_t most_wide_numbers = std::size_t{1} << 18;

/// A timetable visits one lane at a time, and above this many agents 16 trials' outgrow the
/// cache.
constexpr std::size_t most_wide_parted_agents = 100;

/// The fewest trials for which a wide batch is quicker than single ones. Its spare lanes cost as
/// much as used ones, but a single trial of a small graph is mostly the overhead of a round.
std::size_t fewest_wide_trials(std::size_t numbers) {
  if (numbers * wide_lanes > most_wide_numbers) return wide_lanes;
  // The measured point of balance: 3 trials for the smallest graphs, and one more for every 16
  // numbers, until the batch is half full.
  constexpr std::size_t for_smallest_graphs = 3;
  constexpr std::size_t numbers_per_trial = 16;
  const std::size_t more = std::max<std::size_t>(numbers / numbers_per_trial, 1) - 1;
  return std::min(for_smallest_graphs + more, wide_lanes / 2);
}

}  // namespace

Batch Job::batch() const {
  return {first_trial, trials, static_cast<std::uint32_t>(trials == 1 ? 1 : wide_lanes)};
}

BatchPlan::BatchPlan(std::size_t trials, std::size_t agents, std::size_t dimension,
                     bool lanes_may_part)
    : trials_(trials) {
  const std::size_t numbers = agents * dimension;
  if (dimension >= wide_dimension || numbers > most_wide_numbers) return;
  if (lanes_may_part && agents > most_wide_parted_agents) return;
  const std::size_t left_over = trials % wide_lanes;
  side_by_side_ = left_over >= fewest_wide_trials(numbers) ? trials : trials - left_over;
}

std::size_t BatchPlan::size() const {
  return divide_up(side_by_side_, wide_lanes) + (trials_ - side_by_side_);
}

std::uint32_t BatchPlan::trials_from(std::size_t first_trial) const {
  if (first_trial >= side_by_side_) return 1;
  return static_cast<std::uint32_t>(
      std::min(wide_lanes - first_trial % wide_lanes, side_by_side_ - first_trial));
}

}  // namespace edas
