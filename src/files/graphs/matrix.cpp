#include "files/graphs/matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/graphs/node_names.hpp"
#include "files/text/cells.hpp"
#include "files/text/heading.hpp"
#include "files/text/records.hpp"

namespace edas {
namespace {

bool counts_from(const std::vector<std::string>& names, std::size_t first) {
  return counts_up(std::vector<std::string_view>(names.begin(), names.end()), first);
}

/// As pandas and spreadsheets label columns.
bool are_positions(const std::vector<std::string>& names) {
  return counts_from(names, 0) || counts_from(names, 1);
}

bool is_fraction(const std::string& cell) { return is_number(cell) && !integer_in(cell); }

bool are_ids(std::vector<std::string> names) {
  std::sort(names.begin(), names.end());
  return names.size() > 1 && std::adjacent_find(names.begin(), names.end()) == names.end() &&
         std::ranges::all_of(names, [](const std::string& name) {
           return name.find_first_not_of("0123456789") == std::string::npos;
         });
}

bool is_reordering(std::vector<std::string> a, std::vector<std::string> b) {
  if (a == b) return false;
  std::sort(a.begin(), a.end());
  std::sort(b.begin(), b.end());
  return a == b;
}

/// Whether the first rows have the names that follow the header's corner, and not as positions.
bool open_alike(const std::vector<std::string>& labels, const std::vector<std::string>& header) {
  constexpr std::ptrdiff_t telling = 3;
  return std::ssize(labels) >= telling && std::ssize(header) > telling &&
         std::equal(labels.begin(), labels.begin() + telling, header.begin() + 1) &&
         !are_positions({labels.begin(), labels.begin() + telling});
}

std::vector<std::string> first_column(RecordReader reader) {
  std::vector<std::string> cells;
  for (Record row; reader.next(row);) cells.emplace_back(row.cells[0]);
  return cells;
}

/// Moves past the header and returns its names, if there is one. Numbers make a header only where
/// they cannot be a row of W: after an empty corner, or as different ids in a row too many.
std::vector<std::string> read_header(RecordReader& reader, std::optional<bool> has_header,
                                     std::vector<std::string>& notes) {
  const Heading heading = read_heading(reader, has_header, notes);
  if (heading.header_line != 0) return heading.names;
  RecordReader ahead = reader;
  Record row;
  if (has_header == false || !ahead.next(row)) return {};
  std::vector<std::string> names(row.cells.begin(), row.cells.end());
  names.resize(filled_width(row));
  const std::size_t rows_below = first_column(ahead).size();
  const bool corner = names[0].empty() && rows_below + 1 == names.size() &&
                      std::none_of(names.begin(), names.end(), is_fraction);
  if (!corner && !(are_ids(names) && rows_below == names.size())) return {};
  reader = ahead;
  return names;
}

/// Beside the rows' names a blank is 0, as in a spreadsheet. But where other links that are absent
/// have a 0, it is a weight that went missing.
void read_entries(RecordReader reader, bool labelled, const GraphText& input, Matrix& matrix) {
  const std::size_t first = labelled ? 1 : 0;
  NumberReader numbers(input.source, input.spec.text.decimal);
  std::string first_blank;
  bool writes_zeros = false;
  Record row;
  for (std::size_t i = 0; reader.next(row); ++i) {
    if (row.cells.size() < first + matrix.size || filled_width(row) > first + matrix.size) {
      reader.fail(
          row.line,
          fmt::format("{} has {} between {}, but the matrix has {}. Make it square. For a list of "
                      "edges, set graph.type to \"file\" and graph.format to \"edges\".",
                      quote_cell(row.text), count_of(filled_width(row) - first, "cell"),
                      describe_separator(reader.separator()), count_of(matrix.size, "row")));
    }
    for (std::size_t j = 0; j < matrix.size; ++j) {
      const std::string_view cell = row.cells[first + j];
      const auto place = [&] {
        return fmt::format("{}, line {}, column {}", input.source, row.line, first + j + 1);
      };
      if (labelled && cell.empty()) {
        if (i != j && first_blank.empty()) first_blank = place();
        continue;
      }
      std::optional<double> value = numbers.read(cell, row.line, first + j);
      if (!value) value = parse_boolean(cell);
      if (!value) {
        throw InputError(
            fmt::format("{}: {} is not a number{}. Write the weight as a decimal, or 0.", place(),
                        cell.empty() ? "the blank cell" : quote_cell(cell),
                        input.fit != nullptr ? ", though the rows look like a matrix" : ""));
      }
      writes_zeros = writes_zeros || (i != j && *value == 0);
      matrix.add(i, j, *value, row.line);
    }
  }
  if (!first_blank.empty() && writes_zeros) {
    throw InputError(first_blank +
                     ": the cell is blank, though the matrix has 0 where there is no link. Write "
                     "the weight, or 0.");
  }
  if (!first_blank.empty()) matrix.notes.push_back(input.source + ": blank cells are read as 0.");
  numbers.finish(reader.separator(), matrix.notes);
}

}  // namespace

void Matrix::add(std::size_t row, std::size_t col, double value, std::size_t line) {
  if (value == 0) return;
  if (entries.size() == entries.capacity()) {
    require_memory(4.0 * sizeof(Entry) * static_cast<double>(entries.size()),
                   source + ": the matrix", "Use a smaller one.");
  }
  entries.push_back(
      {static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(col), value, line});
}

Matrix matrix_of_rows(const std::vector<std::vector<double>>& rows, const std::string& source) {
  if (rows.empty()) throw InputError(source + ": W has no rows. Give one row for each agent.");
  Matrix matrix{.source = source, .size = rows.size()};
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row].size() != rows.size()) {
      throw InputError(
          fmt::format("{}: row {} (counting from 0) has {}, but W has {}. Make it square.", source,
                      row, count_of(rows[row].size(), "number"), count_of(rows.size(), "row")));
    }
    for (std::size_t col = 0; col < rows.size(); ++col) matrix.add(row, col, rows[row][col], 0);
  }
  return matrix;
}

Matrix matrix_of_array(const Array& array) {
  if (!array.has_numbers() || array.shape.size() > 2 || array.rows() != array.columns()) {
    array.fail(
        fmt::format("the array of {} {} is not a square matrix of numbers. Save one that is.",
                    array.describe_shape(), array.has_numbers() ? "numbers" : "texts"));
  }
  if (array.sparse && array.rows() > 2 * array.entries.size() + most_isolated_nodes) {
    array.fail(fmt::format("{} entries cannot connect {} rows. Correct its shape.",
                           array.entries.size(), array.rows()));
  }
  Matrix matrix{.source = array.source(), .size = array.rows()};
  for (std::size_t row = 0; row < matrix.size; ++row) {
    array.for_each_in_row(row, [&](std::size_t column, double value) {
      if (!std::isfinite(value)) {
        array.fail(fmt::format("the entry [{}][{}] (counting from 0) is {}. Write a number, or 0.",
                               row, column, value));
      }
      matrix.add(row, column, value, 0);
    });
  }
  return matrix;
}

Matrix read_matrix_table(const GraphText& input) {
  const TextSpec& spec = input.spec.text;
  Matrix matrix{.source = input.source};
  RecordReader reader(input.text, input.source, choose_separator(input.text, spec.separator));
  const std::vector<std::string> header = read_header(reader, spec.header, matrix.notes);
  const std::vector<std::string> labels = first_column(reader);
  if (labels.empty()) return matrix_of_rows({}, input.source);
  matrix.size = labels.size();

  Record row;
  RecordReader(reader).next(row);
  if (header.size() != matrix.size + 1 && open_alike(labels, header)) {
    input.rate(Fit::shown);
    reader.fail(
        row.line,
        fmt::format("the rows are named like the columns, as in a matrix, but there are {} and {}. "
                    "Give each node one of each, and remove any other.",
                    count_of(matrix.size, "row"), count_of(header.size() - 1, "column")));
  }
  const bool has_corner = header.size() == matrix.size + 1;
  const bool same_names =
      has_corner && std::equal(labels.begin(), labels.end(), header.begin() + 1);
  const bool labelled = (filled_width(row) == matrix.size + 1 &&
                         (!is_value(labels[0]) || (matrix.size > 2 && are_positions(labels)) ||
                          (!header.empty() && header[0].empty()))) ||
                        (same_names && row.cells.size() > matrix.size);
  if (labelled || header.size() == matrix.size) matrix.names = labelled ? labels : header;
  matrix.names_both_sides = labelled && same_names && matrix.size > 1 && !counts_from(labels, 0);
  const auto is_entry = [](std::string_view cell) { return is_value(cell) || is_missing(cell); };
  const bool opens_as_matrix = (labelled || row.cells.size() == matrix.size) &&
                               std::all_of(row.cells.begin() + 1, row.cells.end(), is_entry);
  if (labelled && same_names) {
    input.rate(matrix.names_both_sides ? Fit::shown : Fit::possible);
  } else if (opens_as_matrix) {
    // A few edges with weights make a square too.
    input.rate(row.cells.size() > 3 ? Fit::possible : Fit::poor);
  }
  if (labelled && has_corner && is_reordering(labels, {header.begin() + 1, header.end()}))
    reader.fail(row.line, "the rows and columns have the same names. Put them in the same order.");
  read_entries(reader, labelled, input, matrix);
  return matrix;
}

}  // namespace edas
