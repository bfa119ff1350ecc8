#include <algorithm>

#include "parts/problems/sample_gradient.hpp"

namespace edas {
namespace {

void make_dense(Shards& shards) {
  const std::size_t p = shards.dimension;
  // A pixel row's last feature may be the bias, which is not stored.
  std::vector<double> dense(shards.rows() * p, shards.storage == Shards::Storage::pixels ? 1 : 0);
  for (std::size_t row = 0; row < shards.rows(); ++row) {
    if (shards.storage == Shards::Storage::pixels) {
      for (std::size_t j = 0; j < shards.pixels_per_row; ++j) {
        dense[row * p + j] = shards.pixel_scale * shards.pixels[row * shards.pixels_per_row + j];
      }
    } else {
      for (std::size_t e = shards.first_entry[row]; e < shards.first_entry[row + 1]; ++e) {
        dense[row * p + shards.column[e]] = shards.values[e];
      }
    }
  }
  shards.storage = Shards::Storage::dense;
  shards.values = std::move(dense);
  shards.pixels = {};
  shards.pixels_per_row = 0;
  shards.first_entry = {};
  shards.column = {};
}

}  // namespace

SampledCost::SampledCost(Shards samples, Loss of_loss, double rho, std::size_t batch_size)
    : shards(std::move(samples)), loss(of_loss), regularization(rho), batch(batch_size) {
  if (shards.dimension < wide_dimension && shards.storage != Shards::Storage::dense)
    make_dense(shards);
  if (shards.storage != Shards::Storage::pixels) return;
  for (std::size_t row = 0; row < shards.rows(); ++row) {
    for (std::size_t column = 0; column + pack_size <= shards.pixels_per_row; column += pack_size) {
      PixelPack pack{{}, static_cast<std::uint32_t>(column)};
      std::copy_n(&shards.pixels[row * shards.pixels_per_row + column], pack_size,
                  pack.pixels.begin());
      if (std::bit_cast<std::uint64_t>(pack.pixels) != 0) packs.push_back(pack);
    }
    first_pack.push_back(packs.size());
  }
}

double SampledCost::bytes() const {
  return shards.bytes() + static_cast<double>(packs.size() * sizeof(PixelPack) +
                                              first_pack.size() * sizeof(std::size_t));
}

}  // namespace edas
