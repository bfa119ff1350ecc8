#pragma once

#include "kernels/tile.hpp"
#include "problems/linear_model_facts.hpp"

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

/// The gradient on a batch drawn with replacement. Sample s of the batch is chosen by the word for
/// the agent in stream s (see draws.hpp).
void sample_gradient(const SampledCost& cost, const Tile& tile, const double* x, double* out);

}  // namespace edas
