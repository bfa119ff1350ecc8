// Arrays as NumPy, SciPy, MATLAB and IDX files hold them, whatever they are used for.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace edas {

struct ElementType {
  /// As NumPy has them: b, i, u and f for booleans, integers, unsigned integers and floats, and S
  /// and U for text in bytes and in UTF-32.
  char kind = 'f';
  std::size_t size = sizeof(double);
  bool big_endian = false;

  bool is_text() const { return kind == 'S' || kind == 'U'; }
  /// Whether an Array can give its values.
  bool is_known() const;
};

struct Array {
  struct Entry {
    std::uint32_t row = 0;
    std::uint32_t column = 0;
    double value = 0;
  };

  std::string file{};
  std::string name{};  ///< empty in a format that holds one array
  /// Why it cannot be used, and the cure, as in "holds complex numbers. Save ...". A file may hold
  /// such an array beside the one that is wanted.
  std::string fault{};
  std::vector<std::size_t> shape{};
  ElementType type{};
  std::string bytes{};  ///< of a full array, with the last index running fastest
  bool sparse = false;
  std::vector<Entry> entries{};  ///< of a sparse matrix, row by row

  /// As a table, it has a row for each value of its first index.
  std::size_t rows() const { return shape.empty() ? 1 : shape.front(); }
  std::size_t columns() const;
  bool has_numbers() const { return fault.empty() && !type.is_text(); }

  /// Of a full array, counting through its rows.
  double number(std::size_t index) const;
  std::string text(std::size_t index) const;
  /// Visits the columns of a row in order: all of them, or those that a sparse matrix stores.
  void for_each_in_row(std::size_t row,
                       const std::function<void(std::size_t, double)>& visit) const;

  /// For example `data.npz, array "X"`, and "60000 x 28 x 28".
  std::string source() const;
  std::string describe_shape() const;
  /// Throws InputError("<source>: <problem>").
  [[noreturn]] void fail(std::string_view problem) const;

  /// Throws InputError unless `bytes` is as long as the shape and the type call for.
  void require_whole(std::string_view format) const;
  /// Makes it sparse. Repeated entries add up, and one outside the shape throws InputError.
  void set_entries(std::vector<Entry> given);
  /// Reverses the order of its indices.
  void transpose();
  /// For `bytes` that were stored with the first index running fastest.
  void reorder_from_column_major();
};

}  // namespace edas
