#include "files/arrays/array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <tuple>

#include "edas/error.hpp"
#include "files/text/cells.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

using Element = std::array<char, sizeof(long double)>;

template <class Number>
double element_as(const Element& element) {
  Number number{};
  std::memcpy(&number, element.data(), sizeof number);
  return static_cast<double>(number);
}

/// IEEE binary16 has a sign, 5 bits of exponent and 10 of fraction.
double from_half(unsigned bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const unsigned fraction = bits & 1023;
  const double size = exponent == 31  ? (fraction == 0 ? HUGE_VAL : std::nan(""))
                      : exponent == 0 ? std::ldexp(fraction, -24)
                                      : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15 == 0 ? size : -size;
}

template <class Byte, class Short, class Word, class Long>
double integer_of(const Element& element, std::size_t size) {
  return size == 1   ? element_as<Byte>(element)
         : size == 2 ? element_as<Short>(element)
         : size == 4 ? element_as<Word>(element)
                     : element_as<Long>(element);
}

bool comes_first(const Array::Entry& a, const Array::Entry& b) {
  return std::tie(a.row, a.column) < std::tie(b.row, b.column);
}

}  // namespace

bool ElementType::is_known() const {
  if (is_text()) return size > 0;
  if (kind == 'f') return size == 2 || size == 4 || size == 8 || size == sizeof(long double);
  return (kind == 'b' || kind == 'i' || kind == 'u') && std::has_single_bit(size) && size <= 8;
}

std::size_t Array::columns() const {
  std::size_t product = 1;
  for (std::size_t axis = 1; axis < shape.size(); ++axis) product *= shape[axis];
  return product;
}

double Array::number(std::size_t index) const {
  Element element{};
  std::memcpy(element.data(), bytes.data() + index * type.size, type.size);
  if (type.big_endian != (std::endian::native == std::endian::big)) {
    std::reverse(element.begin(), element.begin() + type.size);
  }
  if (type.kind == 'i') {
    return integer_of<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(element, type.size);
  }
  if (type.kind != 'f') {
    return integer_of<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(element,
                                                                                 type.size);
  }
  if (type.size == 2) return from_half(static_cast<unsigned>(element_as<std::uint16_t>(element)));
  if (type.size == 4) return element_as<float>(element);
  return type.size == 8 ? element_as<double>(element) : element_as<long double>(element);
}

std::string Array::text(std::size_t index) const {
  const std::size_t unit = type.kind == 'U' ? 4 : 1;
  std::string padded = bytes.substr(index * type.size, type.size);
  padded.resize((padded.find_last_not_of('\0') + unit) / unit * unit);
  return decode_text(padded, source(), unit == 1 ? "" : type.big_endian ? "UTF-32BE" : "UTF-32LE");
}

void Array::for_each_in_row(std::size_t row,
                            const std::function<void(std::size_t, double)>& visit) const {
  if (!sparse) {
    const std::size_t width = columns();
    for (std::size_t column = 0; column < width; ++column)
      visit(column, number(row * width + column));
    return;
  }
  const Entry start{static_cast<std::uint32_t>(row)};
  for (auto entry = std::lower_bound(entries.begin(), entries.end(), start, comes_first);
       entry != entries.end() && entry->row == row; ++entry) {
    visit(entry->column, entry->value);
  }
}

std::string Array::source() const {
  return name.empty() ? file : file + ", array " + quote_cell(name);
}

std::string Array::describe_shape() const {
  constexpr std::size_t most_shown = 4;
  std::string sizes = std::to_string(rows());
  for (std::size_t axis = 1; axis < std::min(shape.size(), most_shown); ++axis) {
    sizes += fmt::format(" x {}", shape[axis]);
  }
  return shape.size() > most_shown ? sizes + " x ..." : sizes;
}

void Array::fail(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", source(), problem));
}

void Array::require_whole(std::string_view format) const {
  // A double cannot overflow on false sizes, and is exact for true ones.
  auto promised = static_cast<double>(type.size);
  for (const std::size_t size : shape) promised *= static_cast<double>(size);
  if (promised == static_cast<double>(bytes.size())) return;
  fail(
      fmt::format("the {} header promises {} values, which take {} bytes, but {} follow it. "
                  "Download or copy the file again, with one array in it.",
                  format, describe_shape(), promised, bytes.size()));
}

void Array::set_entries(std::vector<Entry> given) {
  constexpr std::size_t longest_side = std::numeric_limits<std::int32_t>::max();
  if (shape.size() != 2 || shape[0] > longest_side || shape[1] > longest_side) {
    fail(fmt::format("a sparse matrix needs two sides of at most {}, but this is {}.", longest_side,
                     describe_shape()));
  }
  if (!std::is_sorted(given.begin(), given.end(), comes_first)) {
    std::sort(given.begin(), given.end(), comes_first);
  }
  std::size_t kept = 0;
  for (const Entry& entry : given) {
    if (entry.row >= shape[0] || entry.column >= shape[1]) {
      fail("an entry lies outside the sparse matrix, so the file is damaged. Save it again.");
    }
    if (kept > 0 && !comes_first(given[kept - 1], entry)) {
      given[kept - 1].value += entry.value;
    } else {
      given[kept++] = entry;
    }
  }
  given.resize(kept);
  entries = std::move(given);
  sparse = true;
}

void Array::transpose() {
  std::reverse(shape.begin(), shape.end());
  if (!sparse) return reorder_from_column_major();
  for (Entry& entry : entries) std::swap(entry.row, entry.column);
  set_entries(std::move(entries));
}

void Array::reorder_from_column_major() {
  if (shape.size() < 2) return;
  std::vector<std::size_t> stride{type.size};
  for (const std::size_t size : shape) stride.push_back(stride.back() * size);
  std::string reordered(bytes.size(), '\0');
  std::vector<std::size_t> index(shape.size(), 0);
  for (std::size_t from = 0, to = 0; to < bytes.size(); to += type.size) {
    std::memcpy(&reordered[to], &bytes[from], type.size);
    // The indices turn like an odometer's wheels.
    for (std::size_t axis = shape.size(); axis-- > 0; index[axis] = 0) {
      from += stride[axis];
      if (++index[axis] < shape[axis]) break;
      from -= stride[axis + 1];
    }
  }
  bytes = std::move(reordered);
}

}  // namespace edas
