// CSV, TSV and the like: one column holds the label, and the others the features.
#include <fmt/format.h>

#include <algorithm>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/samples/categories.hpp"
#include "files/samples/label_array.hpp"
#include "files/samples/numbered_header.hpp"
#include "files/text/cells.hpp"
#include "files/text/heading.hpp"
#include "files/text/records.hpp"

namespace edas {
namespace {

class TableParser {
 public:
  TableParser(RecordReader& reader, const LabelArray* labels, const DataSpec& spec)
      : reader_(reader),
        labels_(labels),
        spec_(spec),
        numbers_(reader.source(), spec.text.decimal),
        missing_(spec.drop_missing),
        data_{.source = reader.source()},
        heading_(read_header()),
        columns_(heading_.columns, heading_.names, labels == nullptr, spec, data_.source) {}

  Dataset parse() {
    choose_features();
    reserve_values();
    std::size_t rows = 0;
    for (; reader_.next(row_); ++rows) {
      if (labels_ == nullptr || rows < labels_->size()) add_row(rows);
    }
    if (labels_ != nullptr) labels_->require_size(rows, data_.source);
    missing_.finish(data_);
    data_.notes.push_back(fmt::format(
        "{}: a table separated by {}, with {} and {} of {}; the label is {}.", data_.source,
        describe_separator(reader_.separator()),
        heading_.header_line > 0 ? fmt::format("a header on line {}", heading_.header_line)
                                 : "no header",
        count_of(data_.rows(), "row"), count_of(data_.features, "feature"),
        labels_ != nullptr ? "from " + labels_->source()
                           : columns_.describe(columns_.label().value_or(0))));
    for (const auto& [column, categories] : one_hot_)
      note_categories(columns_.describe(column), categories, rows, data_);
    numbers_.finish(reader_.separator(), data_.notes);
    columns_.warn_of_odd_features(data_);
    return std::move(data_);
  }

 private:
  std::string place(std::size_t column) const {
    return fmt::format("line {}, {}", row_.line, columns_.describe(column));
  }

  Heading read_header() {
    Heading heading = read_heading(reader_, spec_.text.header, data_.warnings);
    if (heading.columns == 0) missing_.finish(data_);
    RecordReader ahead = reader_;
    if (!ahead.next(row_)) return heading;
    first_line_ = row_.line;
    if (heading.header_line > 0) return heading;
    if (std::none_of(row_.cells.begin(), row_.cells.end(), is_value)) {
      if (Record second; !ahead.next(second)) missing_.finish(data_);
      if (!spec_.text.header && (spec_.one_hot_texts || !spec_.one_hot_columns.empty())) {
        ask_about_header("the columns' names, since the table is all text");
      }
      return heading;
    }
    if (row_.cells.size() > heading.columns && row_.cells.back().empty()) {
      data_.warnings.push_back(fmt::format("{}: the empty cells after column {} are not used.",
                                           data_.source, heading.columns));
    }
    const NumberedHeader numbered =
        spec_.text.header ? NumberedHeader::no : is_numbered_header(row_, ahead);
    if (numbered == NumberedHeader::no) return heading;
    if (numbered == NumberedHeader::perhaps) ask_about_header("a header that numbers the columns");
    data_.warnings.push_back(
        fmt::format("{}, line {}: {} was taken for a header that numbers the columns. If it is "
                    "data, set problem.data.header to false.",
                    data_.source, row_.line, quote_cell(row_.text)));
    heading.header_line = row_.line;
    heading.names.assign(row_.cells.begin(), row_.cells.end());
    heading.names.resize(heading.columns);
    reader_.next(row_);
    return heading;
  }

  [[noreturn]] void ask_about_header(std::string_view otherwise) const {
    reader_.fail(row_.line,
                 fmt::format("{} may be data, or {}. Set problem.data.header to false or true.",
                             quote_cell(row_.text), otherwise));
  }

  void choose_features() {
    if (heading_.header_line > 0 && columns_.is_feature(0) &&
        (heading_.names[0].empty() || heading_.names[0] == "Unnamed: 0")) {
      columns_.ignore(0);
      data_.warnings.push_back(
          data_.source +
          ": column 1 has no name, so it was taken for the row names that pandas and R write, and "
          "left out. Name it to use it as a feature.");
    }
    one_hot_ = find_categories(reader_, columns_, spec_);
    data_.origins = feature_origins(columns_, one_hot_);
    for (std::size_t column = 0; column < heading_.columns; ++column) {
      if (!columns_.is_feature(column)) continue;
      const auto found = one_hot_.find(column);
      features_.emplace_back(column, found == one_hot_.end() ? nullptr : &found->second);
    }
    data_.features = data_.origins.size();
    if (data_.features == 0) {
      throw InputError(fmt::format(
          "{}: split at {}, the table has {}, and so no feature beside the label. Check the file, "
          "or set problem.data.separator.",
          data_.source, describe_separator(reader_.separator()),
          count_of(heading_.columns, "column")));
    }
  }

  void reserve_values() {
    const std::size_t rows =
        std::min(reader_.count_ahead('\n'), reader_.bytes_left() / heading_.columns) + 1;
    require_memory(static_cast<double>(reader_.bytes_left() + 8 * rows * (data_.features + 2)),
                   fmt::format("{}: a table of {} by {}", data_.source, count_of(rows, "row"),
                               count_of(data_.features, "feature")),
                   "Use a smaller file.");
    data_.values.reserve(rows * data_.features);
  }

  void require_width() const {
    std::size_t cells = row_.cells.size();
    while (cells > heading_.columns && row_.cells[cells - 1].empty()) --cells;
    if (cells == heading_.columns) return;
    reader_.fail(
        row_.line,
        fmt::format("{} has {} separated by {}, but the table has {} columns. {}",
                    quote_cell(row_.text), count_of(cells, "cell"),
                    describe_separator(reader_.separator()), heading_.columns,
                    cells > heading_.columns
                        ? "Remove the extra cells, or quote a cell that holds the separator."
                        : "Complete the row, or start it with # if it is not data."));
  }

  [[noreturn]] void refuse_cell(std::size_t column) const {
    const bool first = data_.rows() == 0;
    const bool may_be_header = row_.line == first_line_ && heading_.header_line == 0;
    throw InputError(fmt::format(
        "{}, {}: {} is not a finite number. Correct it{}{}.", data_.source, place(column),
        quote_cell(row_.cells[column]),
        first ? ", or name the column in problem.data.one_hot, problem.data.label_column or "
                "problem.data.ignore_columns"
              : "",
        may_be_header ? "; if this line is the header, set problem.data.header to true" : ""));
  }

  /// False when the value is missing.
  bool add_feature(std::size_t column, const Categories* categories) {
    const std::string_view cell = row_.cells[column];
    if (categories != nullptr) {
      const auto found = categories->find(cell);
      if (found == categories->end()) return false;
      const std::size_t start = data_.values.size();
      data_.values.resize(start + categories->size());
      data_.values[start + found->second] = 1;
      return true;
    }
    std::optional<double> value = numbers_.read(cell, row_.line, column);
    if (!value) value = parse_boolean(cell);
    if (value) data_.values.push_back(*value);
    if (!value && !is_missing(cell)) refuse_cell(column);
    return value.has_value();
  }

  /// False when it is missing, and the row is dropped.
  bool add_label(std::size_t column) {
    const std::string_view label = row_.cells[column];
    if (const auto number = numbers_.read(label, row_.line, column)) {
      data_.labels.add_number(*number);
    } else if (is_missing_label(label)) {
      missing_.found(data_, place(column), label);
      return false;
    } else if (label.find('\n') != std::string_view::npos) {
      // Two stray quotes would hide all the rows between them.
      throw InputError(fmt::format("{}, {}: the label {} runs over a line end. Check its quotes.",
                                   data_.source, place(column), quote_cell(label)));
    } else {
      data_.labels.add_text(label, row_.line);
    }
    return true;
  }

  void add_row(std::size_t sample) {
    require_width();
    std::optional<std::size_t> gap;
    for (const auto& [column, categories] : features_) {
      if (!add_feature(column, categories) && !gap) gap = column;
    }
    if (gap) missing_.found(data_, place(*gap), row_.cells[*gap]);
    const bool kept = !gap && (labels_ != nullptr ? labels_->add(sample, data_, missing_)
                                                  : add_label(columns_.label().value_or(0)));
    if (!kept) data_.values.resize(data_.rows() * data_.features);
  }

  RecordReader& reader_;
  const LabelArray* labels_;
  const DataSpec& spec_;
  NumberReader numbers_;
  MissingRows missing_;
  Dataset data_;
  Record row_;
  std::size_t first_line_ = 0;
  Heading heading_;  ///< reading it uses the members above
  Columns columns_;
  OneHotColumns one_hot_;
  std::vector<std::pair<std::size_t, const Categories*>> features_;  ///< null for a number
};

}  // namespace

Dataset parse_table(RecordReader& reader, const LabelArray* labels, const DataSpec& spec) {
  return TableParser(reader, labels, spec).parse();
}

}  // namespace edas
