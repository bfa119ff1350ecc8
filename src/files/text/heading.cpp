#include "files/text/heading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "files/text/cells.hpp"

namespace edas {
namespace {

std::vector<Record> first_rows(RecordReader reader) {
  constexpr std::size_t most_rows = 200;
  constexpr std::size_t enough_cells = 1'000'000;
  constexpr std::size_t fewest_rows = 3;  // so that the data outvotes a header
  std::vector<Record> rows;
  for (std::size_t cells = 0;
       rows.size() < most_rows && (cells < enough_cells || rows.size() < fewest_rows);) {
    Record row;
    if (!reader.next(row)) break;
    cells += row.cells.size();
    rows.push_back(std::move(row));
  }
  return rows;
}

/// Each row votes for its number of cells, and a row with a number outvotes a few lines of title.
std::size_t usual_width(const std::vector<Record>& rows) {
  constexpr std::size_t votes_of_numbers = 4;
  std::map<std::size_t, std::size_t> weights;
  std::size_t width = 0;
  for (const Record& row : rows) {
    std::size_t& weight = weights[row.cells.size()];
    weight += std::any_of(row.cells.begin(), row.cells.end(), is_value) ? votes_of_numbers : 1;
    if (weight >= weights[width]) width = row.cells.size();
  }
  std::size_t filled = 0;
  for (const Record& row : rows) {
    if (filled_width(row) <= width) filled = std::max(filled, filled_width(row));
  }
  return filled;
}

/// How a row's cells compare with the columns that hold numbers in most rows.
class TableShape {
 public:
  explicit TableShape(const std::vector<Record>& rows) : width_(usual_width(rows)) {
    std::vector<std::ptrdiff_t> lead(width_, 0);
    std::vector<bool> seen(width_, false);
    for (const Record& row : rows) {
      if (!fits(row)) continue;
      for (std::size_t c = 0; c < width_; ++c) {
        // Text above a column's first number is likely a heading, and does not count against it.
        if (is_value(row.cells[c])) {
          seen[c] = true;
          lead[c] += 1;
        } else if (!is_missing(row.cells[c]) &&
                   (seen[c] || &row - rows.data() >= most_heading_rows)) {
          lead[c] -= 1;
        }
      }
    }
    for (std::size_t c = 0; c < width_; ++c) {
      if (lead[c] > 0) numeric_.push_back(c);
    }
  }

  std::size_t width() const { return width_; }

  bool fits(const Record& row) const {
    return row.cells.size() >= width_ && filled_width(row) <= width_;
  }

  /// Data for certain, unlike "Samples,150,,," which may belong to a title.
  bool is_data(const Record& row) const {
    constexpr std::size_t more_than_a_title_has = 2;
    const std::size_t numbers = count(row, is_value);
    return fits(row) && (numbers >= std::min(numeric_.size(), more_than_a_title_has) ||
                         (numbers > 0 && !is_words(row.cells[0])));
  }

  bool is_header(const Record& row) const {
    return fits(row) && count(row, is_value) == 0 && filled_width(row) > 1 &&
           !in_most_columns(row, is_missing);
  }

  /// Such as "cm,-,-" below the names.
  bool is_units(const Record& row) const {
    return fits(row) && count(row, is_value) == 0 && count(row, is_words) > 0;
  }

  /// R writes no name for the column of row names.
  bool is_short_header(const Record& row) const {
    return row.cells.size() > 1 && row.cells.size() + 1 == width_ && row.text.starts_with('"') &&
           std::none_of(row.cells.begin(), row.cells.end(), is_value);
  }

  bool is_title(const Record& row) const {
    if (fits(row)) return width_ > 1 && filled_width(row) == 1 && is_words(row.cells[0]);
    const auto numbers = std::count_if(row.cells.begin(), row.cells.end(), is_value);
    if (numeric_.empty()) return row.cells.size() == 1 && numbers == 0;
    return is_words(row.cells[0]) &&
           (numbers == 0 || (numeric_[0] == 0 && !in_most_columns(row, is_value)));
  }

 private:
  static bool is_words(std::string_view cell) { return !is_value(cell) && !is_missing(cell); }

  std::size_t count(const Record& row, bool (*test)(std::string_view)) const {
    return static_cast<std::size_t>(std::count_if(numeric_.begin(), numeric_.end(), [&](auto c) {
      return c < row.cells.size() && test(row.cells[c]);
    }));
  }

  bool in_most_columns(const Record& row, bool (*test)(std::string_view)) const {
    return 2 * count(row, test) > numeric_.size();
  }

  /// Titles, names and units take no more rows than this.
  static constexpr std::ptrdiff_t most_heading_rows = 5;

  std::size_t width_;
  std::vector<std::size_t> numeric_;
};

bool is_names(const Record& row) {
  return filled_width(row) > 1 && std::none_of(row.cells.begin(), row.cells.end(), is_value);
}

/// pandas writes ",0,1,2" above a table that has an index and no names.
bool numbers_columns_after_index(const Record& row) {
  return row.cells.size() > 2 && row.cells[0].empty() &&
         counts_up({row.cells.begin() + 1, row.cells.end()}, 0);
}

std::size_t distinct_cells(const Record& row) {
  std::set<std::string_view> cells(row.cells.begin(), row.cells.end());
  cells.erase("");
  return cells.size();
}

std::vector<std::string> names_in_comment(RecordReader reader, std::size_t columns) {
  Record row;
  reader.next(row);
  if (!RecordReader(reader.last_comment(), "", reader.separator()).next_if_sound(row)) return {};
  if (row.cells.size() != columns || std::any_of(row.cells.begin(), row.cells.end(), is_value)) {
    return {};
  }
  return {row.cells.begin(), row.cells.end()};
}

}  // namespace

bool counts_up(std::span<const std::string_view> cells, std::size_t first) {
  return std::ranges::all_of(cells, [&](auto cell) { return cell == std::to_string(first++); });
}

Heading read_heading(RecordReader& reader, std::optional<bool> has_header,
                     std::vector<std::string>& notes) {
  const std::vector<Record> rows = first_rows(reader);
  if (rows.empty()) return {};
  const TableShape shape(rows);
  Heading heading{.columns = shape.width()};
  if (!has_header && shape.fits(rows[0]) && numbers_columns_after_index(rows[0])) {
    heading.header_line = rows[0].line;
    heading.names.assign(rows[0].cells.begin(), rows[0].cells.end());
    heading.names.resize(heading.columns);
    Record passed;
    reader.next(passed);
    return heading;
  }

  // Of several rows of text, such as groups, names and units, the most varied has the names.
  const Record* header = nullptr;
  std::size_t first_data = 0;
  for (std::size_t i = 0; i < rows.size() && has_header != false; ++i) {
    const Record& row = rows[i];
    if (shape.is_data(row)) break;
    const bool heads = header != nullptr ? shape.is_units(row)
                                         : shape.is_header(row) || shape.is_short_header(row);
    if (!heads) continue;
    // Split at spaces, a title can be as varied as the names below it.
    const std::size_t tie_break = reader.separator() == ' ' ? 1 : 0;
    if (header == nullptr || distinct_cells(row) + tie_break > distinct_cells(*header))
      header = &row;
    first_data = i + 1;
  }
  if (header == nullptr) {
    while (first_data + 1 < rows.size() && shape.is_title(rows[first_data])) ++first_data;
    if (!has_header && first_data > 0 && reader.separator() != ' ' &&
        is_names(rows[first_data - 1])) {
      header = &rows[first_data - 1];  // and is refused below, for its width
    }
    if (has_header == true) header = &rows[first_data++];
  }

  Record passed;
  for (std::size_t i = 0; i < first_data; ++i) {
    reader.next(passed);
    if (&rows[i] == header) continue;
    notes.push_back(fmt::format("{}, line {}: {} was passed over as a title.", reader.source(),
                                passed.line, quote_cell(passed.text)));
  }
  if (header == nullptr) {
    heading.names = names_in_comment(reader, heading.columns);
    return heading;
  }
  heading.header_line = header->line;
  if (shape.is_short_header(*header)) {
    heading.names.emplace_back();
  } else if (!shape.fits(*header)) {
    reader.fail(header->line,
                fmt::format("the header has {}, but the rows have {}. Give each column one name "
                            "and quote decimal commas or, if the line is a title, start it with #.",
                            count_of(header->cells.size(), "cell"), heading.columns));
  }
  heading.names.insert(heading.names.end(), header->cells.begin(), header->cells.end());
  heading.names.resize(heading.columns);
  return heading;
}

}  // namespace edas
