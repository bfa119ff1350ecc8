// What the cells of a text table mean.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/support/words.hpp"

namespace edas {

/// Without the spaces, tabs, no-break spaces and zero-width characters at either end.
std::string_view trim(std::string_view text);

/// A user's text for a message: in quotes, shortened, and with control characters escaped.
std::string quote_cell(std::string_view text);

/// As a cell that RecordReader gives back whole.
std::string in_quotes(std::string_view text);

/// The first few texts as `quote_cell` gives them, with commas between.
std::string quote_some(const std::vector<std::string>& texts);

/// In lower case and without spaces or punctuation, so that "Sepal Length" finds sepal_length.
std::string loose_name(std::string_view name);

/// The finite number that is the whole of `cell`.
std::optional<double> parse_number(std::string_view cell, char decimal_mark = '.');

/// Whether `cell` is a finite number with either decimal mark, its thousands grouped or not.
bool is_number(std::string_view cell);

/// 1 for True and 0 for False, in any case.
std::optional<double> parse_boolean(std::string_view cell);

/// Whether `cell` is a number, True or False.
bool is_value(std::string_view cell);

/// Empty, or a usual mark for no value: NA, N/A, NaN, null, None, ?, -, . or a spreadsheet error.
bool is_missing(std::string_view cell);

/// Such as #N/A and #DIV/0!, which must not pass for comments.
bool starts_with_spreadsheet_error(std::string_view text);

/// Reads the numbers of one file, which must all have the same decimal mark.
class NumberReader {
 public:
  /// `decimal` is "point", "comma", or empty to tell it from the numbers. Thousands may be grouped
  /// only when it is given.
  NumberReader(std::string source, std::string_view decimal);

  /// Nothing when `cell` is no finite number. Throws InputError when its mark contradicts an
  /// earlier cell's. `column` counts from 0.
  std::optional<double> read(std::string_view cell, std::size_t line, std::size_t column);

  /// Call after the last cell. Throws InputError when every comma could as well group thousands,
  /// and otherwise adds a note on a mark that is not the plain one for `separator`.
  void finish(char separator, std::vector<std::string>& notes) const;

 private:
  std::string source_;
  char mark_ = '.';
  bool given_ = false;
  bool certain_ = false;
  std::string first_marked_;  ///< the place and text of the first number with a mark
};

}  // namespace edas
