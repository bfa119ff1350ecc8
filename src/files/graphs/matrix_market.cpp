#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "edas/error.hpp"
#include "files/graphs/matrix.hpp"
#include "files/graphs/node_names.hpp"
#include "files/text/cells.hpp"
#include "files/text/records.hpp"

namespace edas {
namespace {

/// Spaces and tabs may be mixed, and a spreadsheet may have put its own separator in their place.
char separator_of(std::string_view text, const TextSpec& spec) {
  const char separator = choose_separator(text, spec.separator);
  return separator == '\t' ? ' ' : separator;
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(std::string_view text, const std::string& source, const TextSpec& spec)
      : reader_(text, source, separator_of(text, spec)),
        numbers_(source, spec.decimal),
        matrix_{.source = source} {
    read_banner(text);
  }

  Matrix read() {
    read_sizes();
    if (dense_) {
      read_array();
    } else {
      read_coordinates();
    }
    if (reader_.next(row_)) {
      reader_.fail(row_.line,
                   fmt::format("this entry is past the {} that line {} declares. Correct "
                               "that count, or remove the entry.",
                               declared_, size_line_));
    }
    numbers_.finish(reader_.separator(), matrix_.notes);
    return std::move(matrix_);
  }

 private:
  void read_banner(std::string_view text) {
    const std::size_t start = text.find('%');
    const std::string_view banner = text.substr(start, text.find('\n', start) - start);
    const std::string words = lower_case(banner);
    const auto has = [&](std::string_view word) { return words.find(word) != std::string::npos; };
    dense_ = has("array");
    matrix_.pattern = has("pattern");
    matrix_.mirror = has("skew-symmetric") ? -1 : has("symmetric") ? 1 : 0;
    const bool valued = has("real") || has("integer") || has("double");
    if (dense_ == has("coordinate") || valued == matrix_.pattern || (dense_ && !valued) ||
        (matrix_.mirror == 0 && !has("general"))) {
      reader_.fail(1 + std::count(text.begin(), text.begin() + start, '\n'),
                   fmt::format("{} is not a Matrix Market banner that edas reads. It must name "
                               "coordinate or array; real, integer or pattern; and general, "
                               "symmetric or skew-symmetric.",
                               quote_cell(banner)));
    }
  }

  void read_sizes() {
    if (!reader_.next(row_)) {
      throw InputError(matrix_.source + ": the file ends before the matrix's size. Restore it.");
    }
    size_line_ = row_.line;
    expect_cells(dense_ ? 2 : 3, dense_ ? "rows and columns" : "rows, columns and entries");
    constexpr std::size_t most_rows = std::numeric_limits<std::int32_t>::max();
    const std::size_t n = matrix_.size = whole_number(0, 1, most_rows);
    if (const std::size_t cols = whole_number(1, 1, most_rows); cols != n) {
      reader_.fail(size_line_,
                   fmt::format("the matrix is {} by {}, but a graph needs a square one.", n, cols));
    }
    if (dense_) {
      declared_ = matrix_.mirror == 0 ? n * n : n * (matrix_.mirror > 0 ? n + 1 : n - 1) / 2;
    } else {
      declared_ = whole_number(2, 0, most_rows * most_rows);
    }
    if (n > 2 * declared_ + most_isolated_nodes) {
      reader_.fail(size_line_, fmt::format("{} entries cannot connect {} rows. Correct the size.",
                                           declared_, n));
    }
  }

  void read_coordinates() {
    std::size_t zeros = 0;
    for (std::size_t entry = 0; entry < declared_; ++entry) {
      next_entry(entry);
      expect_cells(matrix_.pattern ? 2 : 3,
                   matrix_.pattern ? "row and column" : "row, column and value");
      const std::size_t row = whole_number(0, 1, matrix_.size);
      const std::size_t col = whole_number(1, 1, matrix_.size);
      const double value = matrix_.pattern ? 1 : number(2);
      if (value == 0) ++zeros;
      matrix_.add(row - 1, col - 1, value, row_.line);
    }
    if (zeros > 0) {
      matrix_.notes.push_back(
          fmt::format("Passed over {}, which make no edge.", count_of(zeros, "stored zero")));
    }
  }

  /// Column by column, and of a mirrored matrix only the lower triangle.
  void read_array() {
    std::size_t entry = 0;
    for (std::size_t col = 0; col < matrix_.size; ++col) {
      const std::size_t top = matrix_.mirror == 0 ? 0 : matrix_.mirror > 0 ? col : col + 1;
      for (std::size_t row = top; row < matrix_.size; ++row) {
        next_entry(entry++);
        expect_cells(1, "value alone");
        matrix_.add(row, col, number(0), row_.line);
      }
    }
  }

  void next_entry(std::size_t found) {
    if (reader_.next(row_)) return;
    reader_.fail(size_line_, fmt::format("this declares {} entries, but the file ends after {}. "
                                         "Restore the file, or correct the count.",
                                         declared_, found));
  }

  void expect_cells(std::size_t count, std::string_view meaning) {
    while (row_.cells.back().empty()) row_.cells.pop_back();
    if (row_.cells.size() == count) return;
    reader_.fail(row_.line,
                 fmt::format("{} has {}, but the banner calls for the {}.", quote_cell(row_.text),
                             count_of(row_.cells.size(), "cell"), meaning));
  }

  [[noreturn]] void refuse_cell(std::size_t column, std::string_view wanted) const {
    throw InputError(fmt::format("{}, line {}, column {}: {} must be {}.", matrix_.source,
                                 row_.line, column + 1, quote_cell(row_.cells[column]), wanted));
  }

  std::size_t whole_number(std::size_t column, std::size_t least, std::size_t most) const {
    const std::optional<std::int64_t> value = integer_in(row_.cells[column]);
    if (!value || std::cmp_less(*value, least) || std::cmp_greater(*value, most)) {
      refuse_cell(column, fmt::format("a whole number from {} to {}", least, most));
    }
    return static_cast<std::size_t>(*value);
  }

  double number(std::size_t column) {
    const std::optional<double> value = numbers_.read(row_.cells[column], row_.line, column);
    if (!value) refuse_cell(column, "a finite number");
    return *value;
  }

  RecordReader reader_;
  NumberReader numbers_;
  Matrix matrix_;
  Record row_;
  bool dense_ = false;
  std::size_t declared_ = 0;
  std::size_t size_line_ = 0;
};

}  // namespace

Matrix read_matrix_market(std::string_view text, const std::string& source, const TextSpec& spec) {
  return MatrixMarketReader(text, source, spec).read();
}

}  // namespace edas
