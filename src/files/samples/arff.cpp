// Weka's ARFF: a line "@attribute NAME TYPE" for each column, then "@data" and the rows. A row is
// values between commas, or "{INDEX VALUE, ...}" for those that differ from the column's first
// value.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/samples/dataset.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return trim(line);
}

bool has_keyword(std::string_view line, std::string_view keyword) {
  return lower_case(line.substr(0, keyword.size())) == keyword;
}

class ArffTranslator {
 public:
  explicit ArffTranslator(const std::string& source) : source_(source) {}

  std::string translate(std::string_view text) {
    bool in_data = false;
    for (; !text.empty(); ++line_, csv_ += '\n') {
      rest_ = take_line(text);
      if (at_end() || rest_.starts_with('#')) continue;
      if (in_data) {
        write(rest_.starts_with('{') ? sparse_row() : full_row());
      } else if (has_keyword(rest_, "@attribute")) {
        read_attribute();
      } else if (has_keyword(rest_, "@data") && !names_.empty()) {
        in_data = true;
        write(names_);
      } else if (!has_keyword(rest_, "@relation")) {
        fail(quote_cell(rest_) +
             " stands where ARFF has @attribute lines and then @data. Correct it.");
      }
    }
    return std::move(csv_);
  }

 private:
  using Row = std::vector<std::string>;

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError(fmt::format("{}, line {}: {}", source_, line_, problem));
  }

  bool at_end() const { return rest_.empty() || rest_.starts_with('%'); }

  bool take(char mark) {
    const bool found = rest_.starts_with(mark);
    if (found) rest_ = trim(rest_.substr(1));
    return found;
  }

  /// In either kind of quotes, or else up to one of `ends`.
  std::string take_value(std::string_view ends) {
    const char quote = rest_.starts_with('\'') || rest_.starts_with('"') ? rest_[0] : '\0';
    std::string value;
    std::size_t at = quote == '\0' ? std::min(rest_.find_first_of(ends), rest_.size()) : 1;
    if (quote == '\0') {
      value = trim(rest_.substr(0, at));
    } else {
      for (; at < rest_.size() && rest_[at] != quote; ++at) {
        if (rest_[at] == '\\' && at + 1 < rest_.size()) ++at;
        value += rest_[at];
      }
      if (at++ == rest_.size()) fail("a quote is never closed. Close it.");
    }
    rest_ = trim(rest_.substr(at));
    return value;
  }

  void read_attribute() {
    take_value(" \t");
    names_.push_back(take_value(" \t{"));
    if (has_keyword(rest_, "relational")) fail("a relational attribute is not read. Flatten it.");
    omitted_.push_back(take('{') ? take_value(",}") : "0");
  }

  Row full_row() {
    Row row;
    do {
      if (rest_.starts_with('{')) fail("the row has a weight, which edas cannot use. Remove it.");
      row.push_back(take_value(",\t%"));
    } while (take(',') || !at_end());
    if (row.size() != names_.size()) {
      fail(fmt::format("the row has {}, but there are {}. Correct it, or restore the file.",
                       count_of(row.size(), "value"), count_of(names_.size(), "attribute")));
    }
    return row;
  }

  Row sparse_row() {
    Row row = omitted_;
    take('{');
    for (bool more = !rest_.starts_with('}'); more; more = take(',')) {
      const std::string index = take_value(" \t");
      std::size_t column = row.size();
      const char* end = std::from_chars(index.data(), index.data() + index.size(), column).ptr;
      if (end != index.data() + index.size() || column >= row.size()) {
        fail(fmt::format("{} is no attribute's index. Use 0 to {}.", quote_cell(index),
                         row.size() - 1));
      }
      row[column] = take_value(",}");
    }
    if (!take('}') || !at_end())
      fail("a sparse row must end at its }, without a weight. Correct it.");
    return row;
  }

  void write(const Row& row) {
    if (csv_.size() > checked_size_) {
      checked_size_ = 2 * csv_.size();
      require_memory(4 * static_cast<double>(checked_size_), source_ + ": the full table",
                     "Save it in LIBSVM format.");
    }
    for (const std::string& value : row) {
      csv_.append(&value == row.data() ? "" : ",").append(in_quotes(value));
    }
  }

  const std::string& source_;
  std::size_t line_ = 1;
  std::string_view rest_;  ///< of the line
  Row names_;
  Row omitted_;  ///< the value that a sparse row leaves out
  std::string csv_;
  std::size_t checked_size_ = 0;  ///< up to which it is known to fit
};

}  // namespace

bool is_arff(std::string_view text) {
  std::string_view line;
  while (!text.empty() && (line.empty() || line[0] == '%' || line[0] == '#'))
    line = take_line(text);
  return has_keyword(line, "@relation") || has_keyword(line, "@attribute");
}

std::string arff_as_csv(std::string_view text, const std::string& source) {
  return ArffTranslator(source).translate(text);
}

}  // namespace edas
