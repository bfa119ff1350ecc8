#include "files/samples/numbered_header.hpp"

#include <algorithm>

#include "files/text/cells.hpp"

namespace edas {
namespace {

/// How far the numbers of a row count up from 0, at the most. It is 0 when one of them is out of
/// turn.
std::size_t longest_count(const Record& row) {
  std::size_t next = 0;
  std::size_t longest = 0;
  for (const std::string_view cell : row.cells) {
    if (!is_number(cell)) continue;
    if (cell == "0") next = 0;
    if (cell != std::to_string(next++)) return 0;
    longest = std::max(longest, next);
  }
  return longest;
}

}  // namespace

NumberedHeader is_numbered_header(const Record& row, RecordReader below) {
  constexpr std::size_t rows_for_certainty = 20;
  constexpr std::size_t rows_compared = 10'000;
  constexpr std::size_t telling_count = 3;
  const std::size_t count = longest_count(row);
  if (count == 0) return NumberedHeader::no;
  // The empty corner above pandas's index, which as data would be a missing value.
  const bool corner = row.cells[0].empty() && row.cells[1] == "0";

  // pandas gives every number in a column of fractions a decimal mark, even 0.0.
  const char* marks = below.separator() == ',' ? "." : ".,";
  std::vector<bool> always_marked(row.cells.size(), true);
  std::vector<bool> recurs(row.cells.size(), false);
  std::size_t rows = 0;
  std::size_t marked_rows = 0;
  for (Record next; rows < rows_compared && below.next_if_sound(next); ++rows) {
    if (marked_rows == rows && next.text.find_first_of(marks) != std::string_view::npos)
      ++marked_rows;
    for (std::size_t c = 0; c < std::min(row.cells.size(), next.cells.size()); ++c) {
      if (next.cells[c] == row.cells[c]) recurs[c] = true;
      if (!is_missing(next.cells[c]) &&
          !(is_number(next.cells[c]) &&
            next.cells[c].find_first_of(marks) != std::string_view::npos)) {
        always_marked[c] = false;
      }
    }
  }
  if (count >= telling_count || corner) {
    return marked_rows >= rows_for_certainty ? NumberedHeader::yes : NumberedHeader::perhaps;
  }
  // Rows such as 0,1,0 and 0,0 are common data, so they are doubted only when unlike the rest.
  const bool opens_counting =
      row.cells.size() >= telling_count && row.cells[0] == "0" && row.cells[1] == "1";
  for (std::size_t c = 0; c < row.cells.size() && rows > 1; ++c) {
    if (is_number(row.cells[c]) && !recurs[c] && (always_marked[c] || opens_counting))
      return NumberedHeader::perhaps;
  }
  return NumberedHeader::no;
}

}  // namespace edas
