// scipy.sparse.save_npz writes a matrix as the arrays of its format: coo, csr, csc, bsr or dia.
#include <algorithm>
#include <cmath>

#include "base/support/memory.hpp"
#include "files/arrays/array_file.hpp"

namespace edas {
namespace {

class SparseAssembly {
 public:
  SparseAssembly(const Arrays& parts, const std::string& file)
      : parts_(parts), matrix_{.file = file}, data_(part("data")) {}

  Array assemble() {
    matrix_.fault = data_.fault;
    if (!matrix_.fault.empty()) return matrix_;
    require(data_.has_numbers());
    require_memory(2.0 * sizeof(Array::Entry) * static_cast<double>(size_of(data_)),
                   matrix_.file + ": the sparse matrix", "Use a smaller one.");
    const Array& shape = part("shape");
    require(size_of(shape) == 2);
    matrix_.shape = {index(shape, 0), index(shape, 1)};
    const Array& named = part("format");
    require(named.fault.empty() && named.type.is_text() && size_of(named) == 1);

    const std::string format = named.text(0);
    if (format == "coo") {
      read_coordinates();
    } else if (format == "dia") {
      read_diagonals();
    } else {
      require(format == "csr" || format == "csc" || format == "bsr");
      read_compressed(format == "csc");
    }
    matrix_.set_entries(std::move(entries_));
    return std::move(matrix_);
  }

 private:
  static std::size_t size_of(const Array& array) { return array.rows() * array.columns(); }

  void require(bool sound) const {
    if (sound) return;
    matrix_.fail(
        "its arrays do not make a sparse matrix. Save it again, with scipy.sparse.save_npz.");
  }

  const Array& part(std::string_view name) const {
    const auto found = std::ranges::find(parts_, name, &Array::name);
    require(found != parts_.end());
    return *found;
  }

  double whole(const Array& array, std::size_t at) const {
    require(array.has_numbers() && at < size_of(array));
    const double value = array.number(at);
    require(value == std::floor(value) && std::abs(value) <= UINT32_MAX);
    return value;
  }

  std::size_t index(const Array& array, std::size_t at) const {
    const double value = whole(array, at);
    require(value >= 0);
    return static_cast<std::size_t>(value);
  }

  void add(std::size_t row, std::size_t column, std::size_t stored) {
    require(stored < size_of(data_) && row < matrix_.shape[0] && column < matrix_.shape[1]);
    entries_.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(column),
                        data_.number(stored)});
  }

  void read_coordinates() {
    const Array& rows = part("row");
    const Array& columns = part("col");
    for (std::size_t k = 0; k < size_of(data_); ++k) add(index(rows, k), index(columns, k), k);
  }

  /// Row d of the data holds diagonal `offsets[d]`, each value under its own column.
  void read_diagonals() {
    const Array& offsets = part("offsets");
    for (std::size_t k = 0; k < size_of(data_); ++k) {
      const std::size_t column = k % data_.columns();
      const double row = static_cast<double>(column) - whole(offsets, k / data_.columns());
      if (row >= 0 && row < static_cast<double>(matrix_.shape[0]) && column < matrix_.shape[1]) {
        add(static_cast<std::size_t>(row), column, k);
      }
    }
  }

  /// bsr stores a block where csr and csc store a number.
  void read_compressed(bool by_column) {
    const Array& starts = part("indptr");
    const Array& indices = part("indices");
    const std::size_t block = data_.columns();
    const std::size_t height = data_.shape.size() == 3 ? data_.shape[1] : 1;
    require(block > 0 && size_of(starts) == matrix_.shape[by_column ? 1 : 0] / height + 1);
    const std::size_t width = block / height;
    for (std::size_t line = 0; line + 1 < size_of(starts); ++line) {
      const std::size_t end = index(starts, line + 1);
      require(index(starts, line) <= end);
      for (std::size_t k = index(starts, line) * block; k < end * block; ++k) {
        const std::size_t major = line * height + k % block / width;
        const std::size_t minor = index(indices, k / block) * width + k % width;
        add(by_column ? minor : major, by_column ? major : minor, k);
      }
    }
  }

  const Arrays& parts_;
  Array matrix_;
  const Array& data_;
  std::vector<Array::Entry> entries_;
};

}  // namespace

Array assemble_sparse(const Arrays& parts, const std::string& file) {
  return SparseAssembly(parts, file).assemble();
}

}  // namespace edas
