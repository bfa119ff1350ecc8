// An .npy file is a magic word, a version, the length of a header, the header and the values. The
// header is a Python dict, such as {'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }.
// An .npz file is a zip of these.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "edas/error.hpp"
#include "files/arrays/array_file.hpp"
#include "files/text/cells.hpp"
#include "files/text/unpack.hpp"

namespace edas {
namespace {

/// The header from the value of `key` onwards; empty when it has no such key.
std::string_view header_value(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.rfind(key));
  return colon == header.npos ? "" : trim(header.substr(colon + 1));
}

/// Takes the digits that start `text`.
bool take_count(std::string_view& text, std::size_t& count) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  text.remove_prefix(end - text.data());
  return error == std::errc();
}

bool read_shape(std::string_view tuple, Array& array) {
  constexpr std::size_t most_dimensions = 64;
  if (!tuple.starts_with('(')) return false;
  tuple.remove_prefix(1);
  while (!tuple.starts_with(')')) {
    if (array.shape.size() == most_dimensions || !take_count(tuple, array.shape.emplace_back())) {
      return false;
    }
    tuple.remove_prefix(std::min(tuple.find_first_not_of("L, "), tuple.size()));  // L is Python 2's
  }
  return true;
}

/// `descr` is such as '<f8': the byte order, the kind and the size.
void read_element_type(std::string_view descr, Array& array) {
  if (descr.starts_with('[')) {
    array.fault = "has named fields. Save a plain array, as DataFrame.to_numpy(float) gives.";
    return;
  }
  array.type = {.kind = descr[2], .size = 0, .big_endian = descr[1] == '>'};
  std::string_view size = descr.substr(3);
  if (std::size_t count = 0; take_count(size, count) && count <= UINT32_MAX) {
    array.type.size = array.type.kind == 'U' ? 4 * count : count;
  }
  if (array.type.kind == 'O') {
    array.fault =
        "holds pickled objects. edas never unpickles, since that can run code. Save numbers after "
        "astype(float), texts after astype(str), and a sparse matrix with scipy.sparse.save_npz.";
  } else if (array.type.kind == 'c') {
    array.fault = complex_fault;
  } else if (!array.type.is_known()) {
    array.fault = "holds neither numbers nor texts. Save it after astype(float).";
  }
}

Array npy_array(std::string bytes, const std::string& file, std::string name) {
  constexpr std::size_t version_at = 6;
  constexpr std::size_t length_at = 8;
  Array array{.file = file, .name = std::move(name)};
  const auto require = [&](bool sound) {
    if (!sound) array.fail("the NumPy header is damaged or cut short. Save the array again.");
  };
  require(bytes.starts_with("\x93NUMPY") && bytes.size() > length_at + 4);
  const std::size_t length_bytes = bytes[version_at] == 1 ? 2 : 4;
  const Array length{.type = {'u', length_bytes}, .bytes = bytes.substr(length_at, length_bytes)};
  const std::size_t body = length_at + length_bytes + static_cast<std::size_t>(length.number(0));
  require(body <= bytes.size());

  const std::string_view header = std::string_view(bytes).substr(0, body);
  const std::string_view descr = header_value(header, "descr");
  const std::string_view order = header_value(header, "fortran_order");
  const bool column_major = order.starts_with("True");
  require(descr.size() > 3 && (column_major || order.starts_with("False")) &&
          read_shape(header_value(header, "shape"), array));
  read_element_type(descr, array);
  if (!array.fault.empty()) return array;
  array.bytes = std::move(bytes.erase(0, body));
  array.require_whole("NumPy");
  if (column_major) array.reorder_from_column_major();
  return array;
}

Arrays alone(Array array) {
  Arrays arrays;
  arrays.push_back(std::move(array));
  return arrays;
}

}  // namespace

Arrays parse_npy(std::string bytes, const std::string& file) {
  return alone(npy_array(std::move(bytes), file, ""));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): every format's parser takes its bytes
Arrays parse_npz(std::string bytes, const std::string& file) {
  Arrays arrays;
  for (ArchiveMember& member : zip_members(bytes, file)) {
    arrays.push_back(
        npy_array(std::move(member.bytes), file, member.name.substr(0, member.name.rfind('.'))));
  }
  if (arrays.empty()) throw InputError(file + ": the archive holds no array. Save it again.");
  // A table may have columns of these names, but SciPy's format is a single text.
  const auto has = [&](const char* name, bool is_single) {
    const auto array = std::ranges::find(arrays, name, &Array::name);
    return array != arrays.end() && (!is_single || array->rows() == 1);
  };
  if (has("format", true) && has("shape", false) && has("data", false))
    return alone(assemble_sparse(arrays, file));
  return arrays;
}

}  // namespace edas
