// Matrix products for minibatches. Each number of the result is summed in one fixed order.
#pragma once

#include <cstddef>
#include <cstdint>

namespace edas {

/// Entry (i, k) is values[i * row_step + k * column_step].
struct DenseMatrix {
  const double* values = nullptr;
  std::size_t row_step = 0;
  std::size_t column_step = 1;

  DenseMatrix transposed() const { return {values, column_step, row_step}; }
};

/// Row i has the entries first[i] ... first[i + 1] - 1.
struct SparseMatrix {
  const std::uint32_t* first = nullptr;
  const std::uint32_t* column = nullptr;
  const double* values = nullptr;
};

/// out = factor * base + left * right, where `left` has `rows` by `inner` entries.
struct Product {
  std::size_t rows = 0;
  std::size_t inner = 0;
  std::size_t columns = 0;
  const double* right = nullptr;  ///< row by row, without gaps
  double* out = nullptr;
  std::size_t out_step = 0;  ///< from one row to the next
  double factor = 0;
  const double* base = nullptr;  ///< laid out as `out`, which it may be; unread if the factor is 0
};

void multiply(const DenseMatrix& left, const Product& product);
void multiply(const SparseMatrix& left, const Product& product);

}  // namespace edas
