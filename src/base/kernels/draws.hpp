// Addressed random numbers in bulk. Item e (an agent's coordinate, an agent or a link) of a trial
// takes word e % 4 of the Philox block (e / 4, trial, round, stream), whatever the batch's shape.
#pragma once

#include <array>
#include <span>

#include "base/kernels/tile.hpp"
#include "base/model/specs.hpp"

namespace edas {

struct DrawAddress {
  PhiloxKey key{};
  std::uint32_t first_trial = 0;
  std::uint32_t round = 0;
  std::uint32_t stream = 0;
};

/// `lanes` words for each of the items first ... first + count - 1, in scratch memory.
const std::uint32_t* draw_words(const DrawAddress& address, std::size_t lanes, std::size_t first,
                                std::size_t count, Scratch& scratch);

/// For each of the items from 0 on, the lanes whose word is below `chance` * 2^32.
void draw_events(const DrawAddress& address, std::size_t lanes, double chance,
                 std::span<LaneMask> out);

/// Philox counters that need have nothing in common, in scratch memory.
struct DrawList {
  DrawList(std::size_t size, Scratch& scratch)
      : count(size),
        item(scratch.take<std::uint32_t>(size + wide_lanes)),
        trial(scratch.take<std::uint32_t>(size + wide_lanes)),
        round(scratch.take<std::uint32_t>(size + wide_lanes)) {}

  std::size_t count;
  std::uint32_t *item, *trial, *round;
  /// All 16 lanes of consecutive items, in one round. Only the first trial and round are listed.
  bool is_by_sheets = false;
};

/// All the cells of some items, in one round.
DrawList list_cells(AgentRange items, std::size_t lanes, std::uint32_t first_trial, Round round,
                    Scratch& scratch);

struct DrawnWords {
  enum : unsigned { first = 1, second = 2, third = 4 };
};
/// For each entry, the `wanted` words of the block (item, trial, round, 0): an array of first
/// words, and so on. The arrays end with 16 more.
std::array<const std::uint32_t*, 3> draw_blocks(PhiloxKey key, const DrawList& list,
                                                unsigned wanted, Scratch& scratch);

/// Turns each pair of words into seconds, as Duration::draw does. It may read and write 15 more.
void to_durations(const DurationSpec& duration, const std::uint32_t* first,
                  const std::uint32_t* second, std::size_t count, double* out);
/// Sets out[i] to infinity where the low 30 bits of words[i] reach the threshold. The same holds.
void lose_from(std::int32_t threshold, const std::uint32_t* words, std::size_t count, double* out);

/// As TimeScale::instants, but any finite time that no run lasts for gives `end_of_time` / 2.
void to_instants(const TimeScale& time, std::span<const double> seconds, Instant* instants);

/// The tile's standard normal gradient noise, at (agent * dimension + coordinate) * lanes + lane.
/// Each pair of words gives two numbers by Box-Muller in single precision, out to 6.6 deviations.
/// Lanes that do not act may hold any number, and so do 16 more at the end.
const float* draw_normals(const Tile& tile);

constexpr std::size_t lognormals_at_once = 4 * wide_lanes;
/// exp(sigma z) for that many such normal numbers z, from the first blocks of the address.
void draw_lognormals(const DrawAddress& address, float sigma, float* out);
void widen_and_scale(std::span<const float> values, double factor, double* out);

}  // namespace edas
