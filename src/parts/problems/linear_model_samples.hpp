#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "parts/shards/shards.hpp"

namespace edas {

/// The samples u as a matrix, for finding x*. Sparse rows and pixels, which are mostly zero too,
/// are compressed, and lose the columns that no sample uses. `shards` must outlive it.
class SampleMatrix {
 public:
  explicit SampleMatrix(const Shards& shards);
  SampleMatrix(const SampleMatrix&) = delete;
  SampleMatrix& operator=(const SampleMatrix&) = delete;

  const Shards& shards() const { return shards_; }
  std::size_t rows() const { return shards_.rows(); }
  std::size_t columns() const { return features_.size(); }
  /// The coordinate of x that a column stands for.
  std::size_t feature(std::size_t column) const { return features_[column]; }
  /// Each row's weight in f: one over the agents times the size of its shard.
  const std::vector<double>& weights() const { return weights_; }

  std::size_t entries(std::size_t row) const {
    return dense() ? columns() : first_entry_[row + 1] - first_entry_[row];
  }

  /// Calls action(column, value) for the row's entries, in rising column order.
  template <class Action>
  void for_each(std::size_t row, Action action) const {
    const std::size_t count = entries(row);
    if (dense()) {
      const double* values = values_ + row * count;
      for (std::size_t j = 0; j < count; ++j) action(j, values[j]);
    } else {
      const double* values = values_ + first_entry_[row];
      const std::uint32_t* columns = column_.data() + first_entry_[row];
      for (std::size_t k = 0; k < count; ++k) action(std::size_t{columns[k]}, values[k]);
    }
  }

  double dot(std::size_t row, const double* x) const;
  /// sum += factor u.
  void add(std::size_t row, double factor, double* sum) const;
  double squared_norm(std::size_t row) const;

 private:
  bool dense() const { return first_entry_.empty(); }
  void compress_pixels();
  void drop_unused_columns();

  const Shards& shards_;
  const double* values_;
  std::vector<double> pixel_values_;
  std::vector<std::size_t> first_entry_;
  std::vector<std::uint32_t> column_;
  std::vector<std::uint32_t> features_;
  std::vector<double> weights_;
};

}  // namespace edas
