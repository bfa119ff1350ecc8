// Values that differ between lanes: finding the lanes that have one, and repeating them for every
// coordinate so that Vector arithmetic can use them.
#pragma once

#include <span>

#include "base/kernels/tile.hpp"
#include "base/model/time_scale.hpp"

namespace edas {

/// All ones in the acting lanes' numbers, and zero elsewhere.
const std::int64_t* acting_mask(const Tile& tile);

/// table[k - first] at each lane's own iteration k.
const double* by_iteration(const Tile& tile, const double* table, Round first);

/// How many of the `counted` lanes the masks have in all.
std::uint64_t count_lanes(std::span<const LaneMask> masks, LaneMask counted);
/// How many lanes act in all the tile's agents, not counting spare lanes.
std::uint64_t count_acting(const Tile& tile);

/// Lists the cells, in order, whose instant is at most `end`, and gives their number. It also sets
/// each item's mask of them.
std::size_t list_until(std::span<const Instant> instants, Instant end, std::size_t lanes,
                       std::uint32_t* cells, LaneMask* masks);
/// Lists those whose round is later than its limit. With a null `out` it gives 1 or 0.
std::size_t list_later(std::span<const Round> rounds, const Round* limits, std::uint32_t* out);
/// The least of some rounds or instants, or the greatest number when there are none.
template <class Time>
Time earliest(std::span<const Time> times);

}  // namespace edas
