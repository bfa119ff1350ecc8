// Addressed random numbers in bulk. Item e (an agent's coordinate, an agent or a link) of a trial
// takes word e % 4 of the Philox block (e / 4, trial, round, stream), whatever the batch's shape.
#pragma once

#include "base/kernels/tile.hpp"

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

/// The tile's standard normal gradient noise, at (agent * dimension + coordinate) * lanes + lane.
/// Each pair of words gives two numbers by Box-Muller in single precision, out to 6.6 deviations.
/// Lanes that do not act may hold any number, and so do 16 more at the end.
const float* draw_normals(const Tile& tile);

constexpr std::size_t lognormals_at_once = 4 * wide_lanes;
/// exp(sigma z) for that many such normal numbers z, from the first blocks of the address.
void draw_lognormals(const DrawAddress& address, float sigma, float* out);

}  // namespace edas
