#include "parts/problems/minibatch.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace edas {
namespace {

/// Lists an image's pixels that are not blank, and returns how many. It writes one entry more.
std::uint32_t list_pixels(std::span<const std::uint8_t> pixels, double scale, std::uint32_t* column,
                          double* values) {
  std::uint32_t count = 0;
  const auto look_at = [&](std::size_t j) {
    column[count] = static_cast<std::uint32_t>(j);
    count += pixels[j] != 0 ? 1 : 0;
  };
  std::size_t j = 0;
  for (std::uint64_t eight = 0; j + sizeof eight <= pixels.size(); j += sizeof eight) {
    std::memcpy(&eight, &pixels[j], sizeof eight);
    if (eight == 0) continue;
#pragma GCC unroll 8
    for (std::size_t next = 0; next < sizeof eight; ++next) look_at(j + next);
  }
  for (; j < pixels.size(); ++j) look_at(j);
  for (std::size_t entry = 0; entry < count; ++entry) values[entry] = scale * pixels[column[entry]];
  return count;
}

}  // namespace

Minibatch::Minibatch(const Shards& shards, std::span<const std::size_t> rows, Scratch& scratch) {
  if (shards.storage != Shards::Storage::dense) {
    gather_sparse(shards, rows, scratch);
    return;
  }
  const std::size_t p = shards.dimension;
  auto* values = scratch.take<double>(rows.size() * p);
  dense_ = {values, p};
  for (const std::size_t row : rows) values = std::copy_n(&shards.values[row * p], p, values);
}

void Minibatch::gather_sparse(const Shards& shards, std::span<const std::size_t> rows,
                              Scratch& scratch) {
  constexpr std::size_t cache_line = 64;
  const bool images = shards.storage == Shards::Storage::pixels;
  const auto image = [&](std::size_t row) {
    return std::span(shards.pixels).subspan(row * shards.pixels_per_row, shards.pixels_per_row);
  };
  std::size_t room = 1;
  for (const std::size_t row : rows) {
    room += images ? shards.dimension : shards.first_entry[row + 1] - shards.first_entry[row];
    for (std::size_t j = 0; j < shards.pixels_per_row; j += cache_line)
      __builtin_prefetch(&image(row)[j]);
  }
  auto* first = scratch.take<std::uint32_t>(rows.size() + 1);
  auto* column = scratch.take<std::uint32_t>(room);
  auto* values = scratch.take<double>(room);
  sparse_ = {first, column, values};

  std::uint32_t count = *first = 0;
  for (const std::size_t row : rows) {
    if (images) {
      count += list_pixels(image(row), shards.pixel_scale, column + count, values + count);
      column[count] = static_cast<std::uint32_t>(shards.pixels_per_row);
      values[count] = 1;
      count += shards.dimension > shards.pixels_per_row ? 1 : 0;  // the bias
    } else {
      for (std::size_t entry = shards.first_entry[row]; entry < shards.first_entry[row + 1];
           ++entry) {
        column[count] = shards.column[entry];
        values[count++] = shards.values[entry];
      }
    }
    *++first = count;
  }
}

void Minibatch::multiply(const Product& product) const {
  if (dense_.values != nullptr) return edas::multiply(dense_, product);
  edas::multiply(sparse_, product);
}

void Minibatch::multiply_transposed(const Product& product, Scratch& scratch) const {
  if (dense_.values != nullptr) return edas::multiply(dense_.transposed(), product);
  // A counting sort by column. Each count lies two places on, so that filling a row moves its
  // start to where the next one's belongs.
  const Scratch::Frame frame(scratch);
  const std::size_t entries = sparse_.first[product.inner];
  auto* first = scratch.take<std::uint32_t>(product.rows + 2);
  auto* column = scratch.take<std::uint32_t>(entries);
  auto* values = scratch.take<double>(entries);
  std::fill_n(first, product.rows + 2, 0);
  for (std::size_t entry = 0; entry < entries; ++entry) ++first[sparse_.column[entry] + 2];
  std::partial_sum(first, first + product.rows + 2, first);
  for (std::uint32_t row = 0; row < product.inner; ++row) {
    for (std::size_t entry = sparse_.first[row], end = sparse_.first[row + 1]; entry < end;
         ++entry) {
      const std::uint32_t place = first[sparse_.column[entry] + 1]++;
      column[place] = row;
      values[place] = sparse_.values[entry];
    }
  }
  edas::multiply(SparseMatrix{first, column, values}, product);
}

}  // namespace edas
