#pragma once

#include <array>
#include <span>

#include "base/kernels/tile.hpp"

namespace edas {

/// A neighbour, by its distance in memory from the agent that hears it.
struct Tap {
  std::ptrdiff_t offset = 0;
  double weight = 0;
};

/// Consecutive agents whose rows of the mixing matrix are shifted copies of one another, as along a
/// ring or a grid's row. Their mixing is one flat loop, so vector lanes run across agents too.
struct StencilRun {
  std::size_t numbers = 0;
  std::size_t taps = 0;
  double own_weight = 1;
};

/// out = own_weight * own + sum of weight * (neighbour - own), or without `by_differences` the sum
/// of weight * neighbour. The runs and their taps follow one another, from `own` and `out` on.
void mix_stencils(std::span<const StencilRun> runs, const Tap* taps, bool by_differences,
                  const double* own, double* out);

/// One link each of eight agents that have a single number, as places in two small tables.
struct PatchTaps {
  std::array<std::uint16_t, pack_size> sources{};
  std::array<std::uint16_t, pack_size> weights{};
};

/// Eight agents with no stencil in common. Their taps lie side by side, padded with weights of 0 to
/// the largest degree.
struct PatchPack {
  std::array<std::uint16_t, pack_size> own_weights{};
  std::uint32_t taps = 0;
};

/// The same sums as mix_stencils, to the bit. The packs' own agents are the first of `sources`.
void mix_packs(std::span<const PatchPack> packs, const PatchTaps* taps, const double* weights,
               bool by_differences, const double* sources, double* out);

}  // namespace edas
