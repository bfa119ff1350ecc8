#pragma once

#include <span>

#include "base/kernels/products.hpp"
#include "base/kernels/scratch.hpp"
#include "parts/shards/shards.hpp"

namespace edas {

/// Some samples as the rows of a matrix U, in scratch memory. Images count as sparse, since their
/// blank pixels are most of the work otherwise.
class Minibatch {
 public:
  Minibatch(const Shards& shards, std::span<const std::size_t> rows, Scratch& scratch);

  /// The product with U, or with its transpose, on the left.
  void multiply(const Product& product) const;
  void multiply_transposed(const Product& product, Scratch& scratch) const;

 private:
  void gather_sparse(const Shards& shards, std::span<const std::size_t> rows, Scratch& scratch);

  DenseMatrix dense_;
  SparseMatrix sparse_;
};

}  // namespace edas
