#pragma once

#include "base/kernels/tile.hpp"
#include "parts/problems/linear_model_facts.hpp"

namespace edas {

/// Eight pixels of an image that are not all zero.
struct PixelPack {
  std::array<std::uint8_t, pack_size> pixels;
  std::uint32_t column;
};

/// A linear model's loss over each agent's shard, plus (regularization / 2) |x|^2.
struct SampledCost {
  SampledCost(Shards samples, Loss of_loss, double rho, std::size_t batch_size);

  /// Dense when the dimension is below wide_dimension.
  Shards shards{};
  Loss loss = Loss::logistic;
  double regularization = 0;
  std::size_t batch = 1;  ///< 0 for the whole shard

  /// Images are mostly blank, so their whole packs are kept again without the blank ones.
  AlignedVector<PixelPack> packs{};
  std::vector<std::size_t> first_pack{0};

  /// The memory that it holds.
  double bytes() const;
};

inline std::size_t shard_size(const Shards& shards, std::size_t agent) {
  return shards.first_row[agent + 1] - shards.first_row[agent];
}

inline std::size_t chosen_row(const Shards& shards, std::size_t agent, std::uint32_t word) {
  return shards.first_row[agent] + (word * shard_size(shards, agent) >> 32);
}

/// The agent's word is number agent % 4 of it.
inline PhiloxBlock sample_block(const Tile& tile, std::size_t agent, std::size_t lane,
                                std::uint32_t iteration, std::size_t sample) {
  return philox({static_cast<std::uint32_t>(agent / 4),
                 static_cast<std::uint32_t>(tile.draws.first_trial + lane), iteration,
                 static_cast<std::uint32_t>(sample)},
                tile.draws.sample_key);
}

/// The gradient on a batch drawn with replacement. Sample s of the batch is chosen by the word for
/// the agent in stream s (see draws.hpp).
void sample_gradient(const SampledCost& cost, const Tile& tile, const double* x, double* out);

}  // namespace edas
