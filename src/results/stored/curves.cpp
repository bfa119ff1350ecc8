#include "results/stored/curves.hpp"

#include <fast_float/fast_float.h>
#include <fmt/compile.h>

#include <algorithm>

#include "files/text/records.hpp"
#include "results/stored/csv.hpp"
#include "results/stored/field.hpp"
#include "results/stored/summary.hpp"

namespace edas {
namespace {

/// The shortest digits that read back exactly; nothing for what is unknown.
void append_number(std::string& line, double value) {
  line += ',';
  if (std::isnan(value)) return;
  std::array<char, 32> digits{};
  line.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value));
}

std::string parameter_cells(const std::vector<Parameter>& parameters) {
  std::string cells;
  for (const Parameter& parameter : parameters)
    cells += (known(parameter.number) ? parameter.json : csv_text(parameter.plain())) + ',';
  return cells;
}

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

  Round whole_number(std::size_t column) const {
    const double value = number(column);
    if (!(value <= never) || value != std::floor(value)) refuse(column, "a whole number");
    return static_cast<Round>(value);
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

Case& case_of_row(const CurvesFile& file, std::size_t case_column, RunResults& results) {
  const auto index = static_cast<std::size_t>(file.whole_number(case_column));
  if (index >= results.cases.size()) file.refuse(case_column, "one of the cases in summary.json");
  return results.cases[index];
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

struct StoredColumn {
  std::string name;
  std::size_t place;
  bool may_be_negative = false;
};

/// A folder may be older than any metric but the error.
std::vector<StoredColumn> stored_columns(const CurvesFile& file, const RunResults& results) {
  std::vector<StoredColumn> columns;
  for (const Metric& metric : metric_catalogue()) {
    const bool is_error = columns.empty();
    if (!is_error && !file.has(metric.name)) continue;
    for (const std::string& name : metric.columns())
      columns.push_back({name, file.column(name), !is_error && name == metric.name});
  }
  if (results.unit() != "rounds") columns.push_back({seconds_column, file.column(seconds_column)});
  return columns;
}

/// A file cut at the end of a row is well formed, and would pass for a shorter run.
void require_whole_curves(const RunResults& results, const std::string& source) {
  for (std::size_t index = 0; index < results.cases.size(); ++index) {
    const Case& run = results.cases[index];
    for (const Outcome& outcome : run.outcomes) {
      if (outcome.diverged() || outcome.stalled()) continue;
      if (outcome.curve.rounds.empty() || outcome.curve.rounds.back() < run.rounds) {
        refuse_damaged(
            source,
            fmt::format(
                "the rows of \"{}\" in case {} {}", shorten(outcome.label, 60), index,
                outcome.curve.rounds.empty() ? "are missing" : "stop before the last round"));
      }
    }
  }
}

}  // namespace

void write_curves(const RunResults& results, const std::function<void(std::string_view)>& write) {
  std::string line = "case,";
  for (const Parameter& parameter : results.cases.front().parameters) {
    const bool is_taken = std::ranges::count(results.columns(), parameter.key, &Column::name) > 0;
    line += csv_text(is_taken ? "sweep." + parameter.key : parameter.key) + ',';
  }
  line += "algorithm,round";
  for (const Column& column : results.columns()) line += ',' + csv_text(column.name);
  write(line += '\n');

  for (std::size_t index = 0; const Case& run : results.cases) {
    const std::string of_case = std::to_string(index++) + ',' + parameter_cells(run.parameters);
    for (const Outcome& outcome : run.outcomes) {
      line = of_case + csv_text(outcome.label) + ',';
      const std::size_t shared_cells = line.size();
      const Curve& curve = outcome.curve;
      for (std::size_t row = 0; row < curve.rounds.size(); ++row) {
        line.resize(shared_cells);
        line += std::to_string(curve.rounds[row]);
        for (const Column& column : curve.columns) append_number(line, column.values[row]);
        write(line += '\n');
      }
    }
  }
}

RunResults read_results(std::string_view summary_json, std::string_view curves_csv,
                        const std::filesystem::path& folder) {
  RunResults results = read_summary(summary_json, (folder / summary_name).string());
  const std::string source = (folder / curves_name).string();
  CurvesFile file(curves_csv, source);
  const std::size_t case_column = file.column("case");
  const std::size_t algorithm = file.column("algorithm");
  const std::size_t round_column = file.column("round");
  const std::vector<StoredColumn> columns = stored_columns(file, results);
  for (Case& run : results.cases) {
    for (Outcome& outcome : run.outcomes) {
      for (const StoredColumn& column : columns) outcome.curve.columns.push_back({column.name});
    }
  }
  while (file.next()) {
    Curve& curve = outcome_of_row(file, algorithm, case_of_row(file, case_column, results)).curve;
    const Round round = file.whole_number(round_column);
    if (!curve.rounds.empty() && round <= curve.rounds.back()) {
      file.refuse(round_column, "later than the curve's previous round");
    }
    curve.rounds.push_back(round);
    for (std::size_t index = 0; index < columns.size(); ++index) {
      curve.columns[index].values.push_back(
          file.number(columns[index].place, columns[index].may_be_negative));
    }
  }
  require_whole_curves(results, source);
  return results;
}

double curves_csv_bytes(const Study& study) {
  constexpr double usual_bytes_of_numbers = 100;
  constexpr double usual_bytes_of_metric = 40;
  const double numbers =
      usual_bytes_of_numbers + usual_bytes_of_metric * static_cast<double>(study.metrics().size());
  double bytes = 0;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    std::size_t cells = std::to_string(index).size() + 1;
    for (const std::string& json : study.experiment.cases[index].parameters)
      cells += parameter_cells({{"", json}}).size();
    for (const AlgorithmSpec& algorithm : study.spec(index).algorithms) {
      bytes += static_cast<double>(study.cases[index].recorded_rounds->size()) *
               (static_cast<double>(cells + algorithm.label.size()) + numbers);
    }
  }
  return bytes;
}

}  // namespace edas
