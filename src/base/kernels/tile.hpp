// How the numbers of neighbouring actors lie in memory.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "base/kernels/scratch.hpp"
#include "base/support/non_finite.hpp"
#include "base/support/philox.hpp"
#include "base/support/round.hpp"
#include "edas/random.hpp"
#include "edas/vector.hpp"

namespace edas {

/// A batch has one lane, or this many.
constexpr std::size_t wide_lanes = 16;
/// From this dimension up the coordinates fill the vector registers, and batches have one lane.
constexpr std::size_t wide_dimension = 16;
/// Vector arithmetic works on multiples of this many numbers.
constexpr std::size_t pack_size = 8;

/// Bit l stands for lane l.
using LaneMask = std::uint32_t;

/// Coordinate j of agent i in lane l is number i * stride + j * lanes + l.
struct Shape {
  Shape(std::size_t coordinates, std::size_t lane_count)
      : dimension(coordinates),
        lanes(lane_count),
        stride(coordinates >= wide_dimension ? round_up(coordinates * lane_count, pack_size)
                                             : coordinates * lane_count) {}

  std::size_t dimension;
  std::size_t lanes;
  std::size_t stride;  ///< long vectors are padded, so that each starts on a cache line

  LaneMask all_lanes() const { return (LaneMask{1} << lanes) - 1; }
  std::size_t numbers(std::size_t agents) const { return round_up(agents * stride, pack_size); }
  /// The shortest run of whole agents that is also whole packs.
  std::size_t period() const { return stride % pack_size == 0 ? stride : stride * pack_size; }
};

/// A cell is one agent or link in one lane. They are numbered item by item.
struct Cells {
  explicit Cells(std::size_t lane_count)
      : lanes(static_cast<std::uint32_t>(lane_count)), bits(std::countr_zero(lane_count)) {}

  std::uint32_t of(std::size_t item, std::size_t lane) const {
    return static_cast<std::uint32_t>(item) * lanes + static_cast<std::uint32_t>(lane);
  }
  std::uint32_t item(std::size_t cell) const { return static_cast<std::uint32_t>(cell) >> bits; }
  std::uint32_t lane(std::size_t cell) const {
    return static_cast<std::uint32_t>(cell) & (lanes - 1);
  }

  std::uint32_t lanes;
  int bits;
};

struct AgentRange {
  std::size_t first = 0;
  std::size_t count = 0;

  std::size_t end() const { return first + count; }
};

/// What a batch's gradient draws are addressed by, beside the agent and the iteration.
struct DrawSource {
  DrawSource(std::uint64_t experiment_seed, std::size_t all_agents, std::uint32_t trial)
      : seed(experiment_seed),
        agents(all_agents),
        first_trial(trial),
        noise_key(derive_key(seed, purpose::gradient_noise)),
        sample_key(derive_key(seed, purpose::sample_choice)) {}

  std::uint64_t seed;
  std::size_t agents;
  std::uint32_t first_trial;
  PhiloxKey noise_key;
  PhiloxKey sample_key;
  std::size_t trials = wide_lanes;  ///< any further lanes are spare
  /// A lane may come back to a sample in a turn in which other lanes act than the first time.
  bool regroups_samples = false;
  EarliestNonFinite* non_finite = nullptr;  ///< for a problem that checks what it returns
};

/// The acting cells of a group, where a timetable has listed them.
struct Listing {
  std::span<const std::uint32_t> cells{};  ///< counted from agent 0
  /// The agent that acts after them, so that its sample can be fetched in time.
  std::size_t next_agent = SIZE_MAX;
  Round next_iteration = 0;
};

/// Consecutive agents that are stepped as one vector, and where they stand in their runs.
struct Tile {
  const Shape& shape;
  const DrawSource& draws;
  Scratch& scratch;
  AgentRange agents;
  /// The iteration of every lane, or with `lane_iterations` what is added to each lane's own.
  Round iteration = 0;
  const Round* lane_iterations = nullptr;  ///< `lanes` numbers an agent
  const LaneMask* acting = nullptr;        ///< one an agent; null when every lane acts
  const Listing* listed = nullptr;

  std::size_t size() const { return shape.numbers(agents.count); }
  Vector temporary() const { return Vector({scratch.take<double>(size()), size(), nullptr}); }

  /// Agents count from the start of the tile.
  LaneMask acting_lanes(std::size_t agent) const {
    return acting == nullptr ? shape.all_lanes() : acting[agent];
  }
  std::uint32_t iteration_of(std::size_t agent, std::size_t lane) const {
    const Round own = lane_iterations == nullptr ? 0 : lane_iterations[agent * shape.lanes + lane];
    return static_cast<std::uint32_t>(iteration + own);
  }

  /// Calls `visit(cell)` for each acting one, counted from the start of the tile.
  template <class Visit>
  void for_each_acting_cell(Visit visit) const {
    if (listed == nullptr)
      return for_each_acting(
          [&](std::size_t agent, std::size_t lane) { visit(agent * shape.lanes + lane); });
    const std::size_t first = agents.first * shape.lanes;
    for (const std::uint32_t cell : listed->cells) visit(cell - first);
  }
  /// Calls `visit(agent, lane)` likewise.
  template <class Visit>
  void for_each_acting(Visit visit) const {
    for (std::size_t agent = 0; agent < agents.count; ++agent) {
      for (LaneMask rest = acting_lanes(agent); rest != 0; rest &= rest - 1) {
        visit(agent, static_cast<std::size_t>(std::countr_zero(rest)));
      }
    }
  }

  Random random(PhiloxKey key, std::size_t agent, std::size_t lane) const {
    return {key,
            {static_cast<std::uint32_t>(agents.first + agent),
             draws.first_trial + static_cast<std::uint32_t>(lane), iteration_of(agent, lane)}};
  }

  /// Copies one lane's coordinates out of a vector of this tile, and back.
  void read_lane(const Vector& from, std::size_t agent, std::size_t lane, double* to) const {
    const double* first = from.target().data + agent * shape.stride + lane;
    for (std::size_t j = 0; j < shape.dimension; ++j) to[j] = first[j * shape.lanes];
  }
  void write_lane(const double* from, std::size_t agent, std::size_t lane, const Vector& to) const {
    double* first = to.target().data + agent * shape.stride + lane;
    for (std::size_t j = 0; j < shape.dimension; ++j) first[j * shape.lanes] = from[j];
  }
};

}  // namespace edas
