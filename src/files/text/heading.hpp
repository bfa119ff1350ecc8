#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "files/text/records.hpp"

namespace edas {

/// What stands above the rows of a table.
struct Heading {
  /// The usual number of cells in the first rows, less the empty ones that end them all. It is 0
  /// for a text without rows.
  std::size_t columns = 0;
  /// One per column, or none. They come from the header or, failing that, from a comment that
  /// fits the columns and stands just above the first row.
  std::vector<std::string> names{};
  std::size_t header_line = 0;  ///< 0 without a header
};

/// Whether the cells are `first`, `first` + 1 and so on, as pandas names columns that have no
/// names.
bool counts_up(std::span<const std::string_view> cells, std::size_t first);

/// Moves `reader` past titles and the header, to the first row of data, and adds to `notes` what it
/// passed. Unless `has_header` says, a header is a row with text wherever the rows below have
/// numbers, so a table without numbers has none. Throws InputError.
Heading read_heading(RecordReader& reader, std::optional<bool> has_header,
                     std::vector<std::string>& notes);

}  // namespace edas
