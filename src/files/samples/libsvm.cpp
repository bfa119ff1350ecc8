// LIBSVM: on each line a label, then index:value for each feature that is not zero.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/samples/dataset.hpp"
#include "files/samples/missing_rows.hpp"
#include "files/text/cells.hpp"
#include "files/text/records.hpp"

namespace edas {
namespace {

constexpr std::uint32_t largest_index = 2'000'000'000;

bool is_pair(std::string_view cell) {
  const std::size_t colon = cell.find_first_not_of("0123456789");
  return colon > 0 && colon < cell.size() && cell[colon] == ':' &&
         is_number(cell.substr(colon + 1));
}

std::size_t count_pairs(const Record& row) {
  return static_cast<std::size_t>(std::count_if(row.cells.begin(), row.cells.end(), is_pair));
}

class LibsvmParser {
 public:
  LibsvmParser(RecordReader& reader, const DataSpec& spec)
      : reader_(reader),
        numbers_(reader.source(), spec.text.decimal),
        missing_(spec.drop_missing),
        decimal_commas_(spec.text.decimal == "comma"),
        data_{.source = reader.source(), .storage = Dataset::Storage::sparse, .first_entry = {0}} {}

  Dataset parse() {
    const std::size_t entries = reader_.count_ahead(':');
    require_memory(static_cast<double>(reader_.bytes_left() + 12 * entries),
                   data_.source + ": reading " + count_of(entries, "value"), "Use a smaller file.");
    data_.values.reserve(entries);
    data_.column.reserve(entries);
    bool started = false;
    while (reader_.next(row_)) {
      started = started || is_number(row_.cells[0]) || count_pairs(row_) > 0;
      if (started) {
        add_row();
      } else {
        data_.warnings.push_back(fmt::format("{}, line {}: {} was passed over as a title.",
                                             data_.source, row_.line, quote_cell(row_.text)));
      }
    }
    finish();
    return std::move(data_);
  }

 private:
  std::string place(std::size_t cell) const {
    return fmt::format("line {}, column {}", row_.line, cell + 1);
  }

  [[noreturn]] void fail(std::size_t cell, std::string_view problem) const {
    throw InputError(fmt::format("{}, {}: {} {}", data_.source, place(cell),
                                 quote_cell(row_.cells[cell]), problem));
  }

  void add_row() {
    const std::string_view label = row_.cells[0];
    if (is_pair(label)) fail(0, "stands where the label belongs. Start each line with its label.");
    if (is_missing_label(label)) return missing_.found(data_, place(0), label);
    entries_.clear();
    for (std::size_t cell = 1; cell < row_.cells.size(); ++cell) {
      if (!add_entry(cell)) return;
    }
    if (!std::is_sorted(entries_.begin(), entries_.end())) {
      std::sort(entries_.begin(), entries_.end());
    }
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      if (i > 0 && entries_[i].first == entries_[i - 1].first) {
        reader_.fail(row_.line, fmt::format("feature {} has two values. Keep one of them.",
                                            entries_[i].first));
      }
      data_.column.push_back(entries_[i].first);
      data_.values.push_back(entries_[i].second);
    }
    data_.first_entry.push_back(data_.values.size());

    if (comma_label_line_ == 0 && label.find(',') != std::string_view::npos) {
      comma_label_line_ = row_.line;
    }
    if (comma_label_line_ > 0 && !decimal_commas_ && points_) refuse_several_labels();
    if (const auto number = numbers_.read(label, row_.line, 0)) {
      data_.labels.add_number(*number);
    } else {
      data_.labels.add_text(label, row_.line);
    }
  }

  /// False when the row is dropped.
  bool add_entry(std::size_t cell) {
    const std::string_view text = row_.cells[cell];
    if (text.empty()) return true;
    if (text.starts_with("qid:")) {
      has_queries_ = true;
      return true;
    }
    std::uint32_t index = 0;
    const char* end = text.data() + text.size();
    const auto [colon, error] = std::from_chars(text.data(), end, index);
    if (error == std::errc::result_out_of_range || index > largest_index) {
      fail(cell, fmt::format("has an index above the limit of {}. Number the features anew.",
                             largest_index));
    }
    if (error != std::errc() || colon == end || *colon != ':' || colon + 1 == end) {
      fail(cell, "is not of LIBSVM's form index:value, such as 3:0.5. Correct it.");
    }
    const std::string_view written(colon + 1, end);
    const auto value = numbers_.read(written, row_.line, cell);
    if (!value) {
      if (!is_missing(written)) fail(cell, "has a value that is not a finite number. Correct it.");
      missing_.found(data_, place(cell), written);
      return false;
    }
    if (!decimal_commas_ && !points_) {
      decimal_commas_ = written.find(',') != std::string_view::npos;
      points_ = written.find('.') != std::string_view::npos;
    }
    entries_.emplace_back(index, *value);
    return true;
  }

  [[noreturn]] void refuse_several_labels() const {
    reader_.fail(comma_label_line_,
                 "the label in column 1 has a comma, as in multi-label data. Keep one label a "
                 "line or, if it is a decimal comma, set problem.data.decimal to \"comma\".");
  }

  void finish() {
    if (comma_label_line_ > 0 && !decimal_commas_) refuse_several_labels();
    missing_.finish(data_);
    if (data_.column.empty()) {
      throw InputError(data_.source + ": no row has a feature. Check that it was saved whole.");
    }
    const auto [least, greatest] = std::minmax_element(data_.column.begin(), data_.column.end());
    const std::uint32_t base = *least == 0 ? 0 : 1;
    data_.features = *greatest - base + 1;
    data_.first_index = base;
    for (std::uint32_t& column : data_.column) column -= base;
    data_.notes.push_back(fmt::format("{}: LIBSVM, {} of {} numbered from {}, with {}.",
                                      data_.source, count_of(data_.rows(), "row"),
                                      count_of(data_.features, "feature"), base,
                                      count_of(data_.values.size(), "stored value")));
    numbers_.finish(reader_.separator(), data_.notes);
    if (has_queries_) data_.warnings.push_back(data_.source + ": the qid: fields are not used.");
  }

  RecordReader& reader_;
  NumberReader numbers_;
  MissingRows missing_;
  bool decimal_commas_;
  bool points_ = false;
  bool has_queries_ = false;
  std::size_t comma_label_line_ = 0;
  Dataset data_;
  Record row_;
  std::vector<std::pair<std::uint32_t, double>> entries_;
};

}  // namespace

bool is_libsvm(RecordReader reader) {
  std::size_t pairs = 0;
  std::size_t others = 0;
  Record row;
  for (int rows = 0; rows < 1000 && pairs + others < 2000 && reader.next_if_sound(row); ++rows) {
    const std::size_t found = count_pairs(row);
    const bool labelled = is_number(row.cells[0]);
    if (found == 0 && !labelled && row.cells.size() > 1 && pairs == 0) continue;  // a title
    // One pair may be a time of day, in a table.
    if (found >= 2 || (found == 1 && reader.separator() == ' ' &&
                       (labelled || row.text.find_first_of(",;-/") == std::string_view::npos))) {
      pairs += found;
    }
    others += static_cast<std::size_t>(
        std::count_if(row.cells.begin() + 1, row.cells.end(), [](std::string_view cell) {
          return !cell.empty() && cell.find(':') == std::string_view::npos;
        }));
  }
  return pairs > others;
}

Dataset parse_libsvm(RecordReader& reader, const DataSpec& spec) {
  return LibsvmParser(reader, spec).parse();
}

}  // namespace edas
