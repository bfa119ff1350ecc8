#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>

#include "files/text/records.hpp"
#include "results/report/results.hpp"
#include "results/report/text.hpp"

namespace edas::report {
namespace {

/// The rows of curves.csv, read by column name.
class CurvesFile {
 public:
  CurvesFile(std::string_view csv, const std::string& source)
      : reader_(csv.substr(csv.starts_with(byte_order_mark) ? byte_order_mark.size() : 0), source,
                ',', RecordReader::Dialect::strict) {
    if (!read_row()) refuse_damaged(source, "it is empty");
    header_.assign(row_.cells.begin(), row_.cells.end());
  }

  bool next() {
    if (!read_row()) return false;
    if (row_.cells.size() == header_.size()) return true;
    refuse(
        fmt::format("it has {} cells, but the header has {}", row_.cells.size(), header_.size()));
  }

  bool has(std::string_view name) const { return std::ranges::count(header_, name) > 0; }

  /// Call it before the first `next`.
  std::size_t column(std::string_view name) const {
    if (!has(name)) refuse(fmt::format("the comma-separated header has no column \"{}\"", name));
    return std::ranges::find(header_, name) - header_.begin();
  }

  std::string_view cell(std::size_t column) const { return row_.cells[column]; }

  double number(std::size_t column, bool may_be_negative = false) const {
    const std::string_view text = cell(column);
    if (text.empty()) return unknown;
    double value = 0;
    const char* end = text.data() + text.size();
    const auto parsed = fast_float::from_chars(text.data(), end, value);
    if (parsed.ec != std::errc() || parsed.ptr != end || (value < 0 && !may_be_negative)) {
      refuse(column, may_be_negative ? "a number" : "a number of 0 or more");
    }
    return value;
  }

  double whole_number(std::size_t column) const {
    const double value = number(column);
    if (!known(value) || value != std::floor(value)) refuse(column, "a whole number");
    return value;
  }

  [[noreturn]] void refuse(std::size_t column, std::string_view wanted) const {
    refuse(fmt::format("{} should be {}, but is \"{}\"", header_[column], wanted,
                       shorten(cell(column), 60)));
  }

 private:
  static constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

  bool read_row() {
    if (reader_.next_if_sound(row_)) return true;
    const std::string& fault = reader_.fault();
    if (!fault.empty()) refuse(fault.substr(0, fault.find('.')));
    return false;
  }

  [[noreturn]] void refuse(const std::string& fault) const {
    refuse_damaged(fmt::format("{}, line {}", reader_.source(), row_.line), fault);
  }

  RecordReader reader_;
  Record row_;
  std::vector<std::string> header_;
};

Case& case_of_row(const CurvesFile& file, std::size_t case_column, Results& results) {
  const double index = file.whole_number(case_column);
  if (index >= static_cast<double>(results.cases.size())) {
    file.refuse(case_column, "one of the cases in summary.json");
  }
  return results.cases[static_cast<std::size_t>(index)];
}

Outcome& outcome_of_row(const CurvesFile& file, std::size_t algorithm, Case& run) {
  std::string_view label = file.cell(algorithm);
  // An apostrophe in front keeps a spreadsheet from seeing a formula.
  if (label.starts_with('\'')) label.remove_prefix(1);
  for (Outcome& outcome : run.outcomes) {
    if (outcome.label == label) return outcome;
  }
  file.refuse(algorithm, "one of the case's labels in summary.json");
}

struct DrawnColumn {
  std::string name;
  std::size_t place;
  bool may_be_negative;
};

/// Adds the metrics that can be drawn to `results`. A folder may be older than any but the error.
std::vector<DrawnColumn> drawn_columns(const CurvesFile& file, Results& results) {
  std::vector<DrawnColumn> columns;
  for (const Metric& metric : metric_catalogue()) {
    const bool is_error = results.metrics.empty();
    if (!is_error && (metric.figure.kind == MetricFigure::Kind::none || !file.has(metric.name)))
      continue;
    results.metrics.push_back(&metric);
    columns.push_back({metric.name, file.column(metric.name), !is_error});
    if (!metric.standard_error) continue;
    columns.push_back({metric.error_column(), file.column(metric.error_column()), false});
  }
  return columns;
}

/// A file cut at the end of a row is well formed, and would pass for a shorter run.
void require_whole_curves(const Results& results, const std::string& source) {
  for (std::size_t index = 0; index < results.cases.size(); ++index) {
    const Case& run = results.cases[index];
    for (const Outcome& outcome : run.outcomes) {
      if (outcome.diverged || outcome.stalled) continue;
      if (outcome.rounds.empty() || outcome.rounds.back() < run.rounds) {
        refuse_damaged(
            source,
            fmt::format("the rows of \"{}\" in case {} {}", shorten(outcome.label, 60), index,
                        outcome.rounds.empty() ? "are missing" : "stop before the last round"));
      }
    }
  }
}

}  // namespace

void read_curves(std::string_view csv, const std::string& source, Results& results) {
  CurvesFile file(csv, source);
  const std::size_t case_column = file.column("case");
  const std::size_t algorithm = file.column("algorithm");
  const std::size_t round_column = file.column("round");
  const std::size_t seconds = results.unit() == "rounds" ? 0 : file.column(seconds_column);
  const std::vector<DrawnColumn> columns = drawn_columns(file, results);
  for (Case& run : results.cases) {
    for (Outcome& outcome : run.outcomes) {
      for (const DrawnColumn& column : columns) outcome.columns.push_back({column.name});
    }
  }
  while (file.next()) {
    Case& run = case_of_row(file, case_column, results);
    Outcome& outcome = outcome_of_row(file, algorithm, run);
    const double round = file.whole_number(round_column);
    if (!outcome.rounds.empty() && round <= outcome.rounds.back()) {
      file.refuse(round_column, "later than the curve's previous round");
    }
    outcome.rounds.push_back(round);
    outcome.times.push_back(run.has_clock() ? file.number(seconds) : round);
    for (std::size_t index = 0; index < columns.size(); ++index) {
      outcome.columns[index].values.push_back(
          file.number(columns[index].place, columns[index].may_be_negative));
    }
  }
  require_whole_curves(results, source);
}

}  // namespace edas::report
