// The result is cut into panels of a few vectors' width. A panel's sums for one sparse row, or for
// four dense ones, stay in registers while the inner index runs.
#include "base/kernels/products.hpp"

#include "base/kernels/targets.hpp"
#include "base/kernels/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/products.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;

constexpr size_t widest = hn::MaxLanes(hn::CappedTag<double, pack_size>());

/// The columns from `first`. Its last vector ends with the matrix, and so may overlap the one
/// before.
template <size_t width, size_t vectors>
struct Panel {
  using Tag = hn::CappedTag<double, width>;
  using Row = hn::Vec<Tag>[vectors];

  const Product product;
  const size_t first;
  const size_t last = std::min(first + (vectors - 1) * width, product.columns - width);

  HWY_INLINE size_t column(size_t vector) const {
    return vector + 1 < vectors ? first + vector * width : last;
  }

  HWY_INLINE void begin(size_t row, Row& sums) const {
    for (size_t v = 0; v < vectors; ++v) {
      sums[v] = product.factor == 0
                    ? hn::Zero(Tag())
                    : hn::Mul(hn::Set(Tag(), product.factor),
                              hn::LoadU(Tag(), product.base + row * product.out_step + column(v)));
    }
  }

  HWY_INLINE void add(double entry, size_t inner, Row& sums) const {
    const double* right = product.right + inner * product.columns;
    for (size_t v = 0; v < vectors; ++v)
      sums[v] = hn::MulAdd(hn::Set(Tag(), entry), hn::LoadU(Tag(), right + column(v)), sums[v]);
  }

  HWY_INLINE void end(size_t row, const Row& sums) const {
    for (size_t v = 0; v < vectors; ++v)
      hn::StoreU(sums[v], Tag(), product.out + row * product.out_step + column(v));
  }

  template <size_t rows>
  HWY_INLINE void fill_rows(const DenseMatrix& left, size_t row) const {
    Row sums[rows];
    for (size_t r = 0; r < rows; ++r) begin(row + r, sums[r]);
    const double* entries = left.values + row * left.row_step;
    for (size_t k = 0; k < product.inner; ++k) {
      for (size_t r = 0; r < rows; ++r)
        add(entries[r * left.row_step + k * left.column_step], k, sums[r]);
    }
    for (size_t r = 0; r < rows; ++r) end(row + r, sums[r]);
  }

  HWY_INLINE void fill(const DenseMatrix left) const {
    constexpr size_t rows_at_once = 4;
    size_t row = 0;
    for (; row + rows_at_once <= product.rows; row += rows_at_once)
      fill_rows<rows_at_once>(left, row);
    for (; row < product.rows; ++row) fill_rows<1>(left, row);
  }

  HWY_INLINE void fill(const SparseMatrix left) const {
    for (size_t row = 0; row < product.rows; ++row) {
      Row sums;
      begin(row, sums);
      for (size_t e = left.first[row]; e < left.first[row + 1]; ++e)
        add(left.values[e], left.column[e], sums);
      end(row, sums);
    }
  }
};

template <size_t width, size_t most, class Left>
void fill_panel(const Left& left, const Product& product, size_t first, size_t vectors) {
  if constexpr (most > 1) {
    if (vectors < most) return fill_panel<width, most - 1>(left, product, first, vectors);
  }
  Panel<width, most>{product, first}.fill(left);
}

/// The panels are equally wide, to within a vector, so the last one overlaps none but itself.
template <size_t width, size_t most_vectors, class Left>
void fill_panels(const Left& left, const Product& product) {
  if constexpr (width > 1) {
    if (product.columns < width) return fill_panels<width / 2, 2>(left, product);
  }
  size_t vectors = divide_up(product.columns, width);
  for (size_t first = 0; vectors > 0;) {
    const size_t count = divide_up(vectors, divide_up(vectors, most_vectors));
    fill_panel<width, most_vectors>(left, product, first, count);
    first += count * width;
    vectors -= count;
  }
}

}  // namespace

// The sums take 12 or 8 of AVX2's 16 registers.
void multiply_dense(const DenseMatrix& left, const Product& product) {
  fill_panels<widest, widest == pack_size ? 4 : 3>(left, product);
}

void multiply_sparse(const SparseMatrix& left, const Product& product) {
  fill_panels<widest, 8>(left, product);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

void multiply(const DenseMatrix& left, const Product& product) {
  EDAS_KERNEL(multiply_dense)(left, product);
}

void multiply(const SparseMatrix& left, const Product& product) {
  EDAS_KERNEL(multiply_sparse)(left, product);
}

}  // namespace edas
#endif
