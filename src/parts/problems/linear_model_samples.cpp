#include "parts/problems/linear_model_samples.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/support/memory.hpp"

namespace edas {
namespace {

/// Four running sums, so that each addition need not wait for the one before.
template <class Term>
double sum_of(std::size_t count, Term term) {
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + sums.size() <= count; k += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += term(k + lane);
  }
  for (; k < count; ++k) sums[0] += term(k);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

SampleMatrix::SampleMatrix(const Shards& shards)
    : shards_(shards),
      values_(shards.values.data()),
      first_entry_(shards.first_entry),
      column_(shards.column) {
  if (shards.storage == Shards::Storage::pixels) compress_pixels();
  if (dense()) {
    features_.resize(shards.dimension);
    std::iota(features_.begin(), features_.end(), std::uint32_t{0});
  } else {
    drop_unused_columns();
  }
  weights_.reserve(rows());
  for (std::size_t agent = 0; agent < shards.agents(); ++agent) {
    const std::size_t size = shards.first_row[agent + 1] - shards.first_row[agent];
    weights_.insert(weights_.end(), size, 1 / static_cast<double>(size * shards.agents()));
  }
}

void SampleMatrix::compress_pixels() {
  const std::vector<std::uint8_t>& pixels = shards_.pixels;
  const std::size_t width = shards_.pixels_per_row;
  // One spare for each row's bias, and one for the last zero that is written and not kept.
  const std::size_t most = pixels.size() - std::count(pixels.begin(), pixels.end(), 0) + rows() + 1;
  require_memory(12 * static_cast<double>(most), "problem.data: finding the optimum",
                 "Lower problem.samples_per_agent.");
  pixel_values_.resize(most);
  column_.resize(most);
  first_entry_ = {0};
  std::size_t size = 0;
  for (std::size_t row = 0; row < rows(); ++row) {
    for (std::size_t j = 0; j < shards_.dimension; ++j) {
      const int byte = j < width ? pixels[row * width + j] : 1;
      pixel_values_[size] = j < width ? byte * shards_.pixel_scale : 1;
      column_[size] = static_cast<std::uint32_t>(j);
      size += byte != 0 ? 1 : 0;
    }
    first_entry_.push_back(size);
  }
  column_.resize(size);
  values_ = pixel_values_.data();
}

void SampleMatrix::drop_unused_columns() {
  std::vector<std::uint32_t> place(shards_.dimension, 0);
  for (const std::uint32_t feature : column_) place[feature] = 1;
  for (std::uint32_t feature = 0; feature < place.size(); ++feature) {
    if (place[feature] == 0) continue;
    place[feature] = static_cast<std::uint32_t>(features_.size());
    features_.push_back(feature);
  }
  for (std::uint32_t& feature : column_) feature = place[feature];
}

double SampleMatrix::dot(std::size_t row, const double* x) const {
  if (dense()) {
    const double* values = values_ + row * columns();
    return sum_of(columns(), [=](std::size_t j) { return values[j] * x[j]; });
  }
  const double* values = values_ + first_entry_[row];
  const std::uint32_t* columns = column_.data() + first_entry_[row];
  return sum_of(entries(row), [=](std::size_t k) { return values[k] * x[columns[k]]; });
}

void SampleMatrix::add(std::size_t row, double factor, double* sum) const {
  for_each(row, [=](std::size_t j, double value) { sum[j] += factor * value; });
}

double SampleMatrix::squared_norm(std::size_t row) const {
  const double* values = values_ + (dense() ? row * columns() : first_entry_[row]);
  return sum_of(entries(row), [=](std::size_t k) { return values[k] * values[k]; });
}

}  // namespace edas
