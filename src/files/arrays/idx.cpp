// IDX: two zero bytes, a type, a count of dimensions, their sizes, and the values, all big-endian.
#include <optional>

#include "files/arrays/array_file.hpp"

namespace edas {
namespace {

std::optional<ElementType> idx_type(char code) {
  switch (code) {
    case 8:
      return ElementType{'u', 1, true};
    case 9:
      return ElementType{'i', 1, true};
    case 11:
      return ElementType{'i', 2, true};
    case 12:
      return ElementType{'i', 4, true};
    case 13:
      return ElementType{'f', 4, true};
    case 14:
      return ElementType{'f', 8, true};
    default:
      return std::nullopt;
  }
}

}  // namespace

bool is_idx(std::string_view bytes) {
  return bytes.size() >= 4 && bytes[0] == 0 && bytes[1] == 0 && idx_type(bytes[2]) && bytes[3] != 0;
}

Arrays parse_idx(std::string bytes, const std::string& file) {
  Arrays arrays{{.file = file, .type = idx_type(bytes[2]).value()}};
  Array& array = arrays.front();
  const std::size_t dimensions = static_cast<unsigned char>(bytes[3]);
  const Array sizes{.type = {'u', 4, true}, .bytes = bytes.substr(4, 4 * dimensions)};
  if (sizes.bytes.size() < 4 * dimensions) {
    array.fail("the IDX header is cut short. Download or copy the file again.");
  }
  for (std::size_t axis = 0; axis < dimensions; ++axis) {
    array.shape.push_back(static_cast<std::size_t>(sizes.number(axis)));
  }
  array.bytes = std::move(bytes.erase(0, 4 + sizes.bytes.size()));
  array.require_whole("IDX");
  return arrays;
}

}  // namespace edas
