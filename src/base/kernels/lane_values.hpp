// Per-lane values, repeated for every coordinate so that Vector arithmetic can use them.
#pragma once

#include "base/kernels/tile.hpp"

namespace edas {

/// All ones in the acting lanes' numbers, and zero elsewhere.
const std::int64_t* acting_mask(const Tile& tile);

/// table[k - first] at each lane's own iteration k.
const double* by_iteration(const Tile& tile, const double* table, Round first);

/// How many lanes act in all the tile's agents, not counting spare lanes.
std::uint64_t count_acting(const Tile& tile);

}  // namespace edas
