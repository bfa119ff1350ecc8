#include "results/output/csv.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "results/output/summary.hpp"

namespace edas {
namespace {

/// The shortest digits that read back exactly; nothing for what is unknown.
void append_number(std::string& line, double value) {
  line += ',';
  if (std::isnan(value)) return;
  std::array<char, 32> digits{};
  line.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value));
}

std::string parameter_cell(const std::string& json) {
  const bool number = json.front() == '-' || (json.front() >= '0' && json.front() <= '9');
  return number ? json : csv_text(parameter_text(json));
}

std::string case_cells(const Study& study, std::size_t index, std::size_t swept_columns) {
  std::string cells = std::to_string(index) + ',';
  for (std::size_t key = 0; key < swept_columns; ++key) {
    cells += parameter_cell(study.experiment.cases[index].parameters[key]) + ',';
  }
  return cells;
}

void write_rows(const Study& study, const Findings& findings, std::size_t swept_columns,
                const std::function<void(std::string_view)>& write) {
  std::string line = "case,";
  const std::vector<Column>& columns = findings.cases.front().algorithms.front().curve.columns;
  for (std::size_t key = 0; key < swept_columns; ++key) {
    const std::string& name = study.experiment.swept_keys[key];
    const bool is_taken = std::ranges::count(columns, name, &Column::name) > 0;
    line += csv_text(is_taken ? "sweep." + name : name) + ',';
  }
  line += "algorithm,round";
  for (const Column& column : columns) line += ',' + csv_text(column.name);
  write(line += '\n');

  for (std::size_t index = 0; index < findings.cases.size(); ++index) {
    const std::vector<AlgorithmSpec>& algorithms = study.spec(index).algorithms;
    const std::string of_case = case_cells(study, index, swept_columns);
    for (std::size_t algorithm = 0; algorithm < algorithms.size(); ++algorithm) {
      line = of_case + csv_text(algorithms[algorithm].label) + ',';
      const std::size_t shared_cells = line.size();
      const Curve& curve = findings.cases[index].algorithms[algorithm].curve;
      for (std::size_t row = 0; row < curve.rounds.size(); ++row) {
        line.resize(shared_cells);
        line += std::to_string(curve.rounds[row]);
        for (const Column& column : curve.columns) append_number(line, column.values[row]);
        write(line += '\n');
      }
    }
  }
}

}  // namespace

std::string csv_text(std::string_view text) {
  std::string cell;
  if (text.find_first_of("=+-@\t\r'") == 0) cell += '\'';
  for (const char character : text) cell.append(character == '"' ? 2 : 1, character);
  return text.find_first_of(",\"\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
}

void write_curves(const Study& study, const Findings& findings,
                  const std::function<void(std::string_view)>& write) {
  write_rows(study, findings, study.experiment.swept_keys.size(), write);
}

std::string curves_for_report(const Study& study, const Findings& findings) {
  std::string csv;
  write_rows(study, findings, 0, [&](std::string_view line) { csv += line; });
  return csv;
}

double curves_csv_bytes(const Study& study) {
  constexpr double usual_bytes_of_numbers = 100;
  constexpr double usual_bytes_of_metric = 40;
  const double numbers =
      usual_bytes_of_numbers + usual_bytes_of_metric * static_cast<double>(study.metrics().size());
  double bytes = 0;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    const std::size_t cells = case_cells(study, index, study.experiment.swept_keys.size()).size();
    for (const AlgorithmSpec& algorithm : study.spec(index).algorithms) {
      bytes += static_cast<double>(study.cases[index].recorded_rounds->size()) *
               (static_cast<double>(cells + algorithm.label.size()) + numbers);
    }
  }
  return bytes;
}

std::string nodes_csv(const Study& study) {
  std::string rows;
  const std::vector<std::string>* last_listed = nullptr;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    const std::vector<std::string>& names = study.cases[index].graph->names;
    if (names.empty() || (last_listed != nullptr && *last_listed == names)) continue;
    last_listed = &names;
    for (std::size_t agent = 0; agent < names.size(); ++agent) {
      rows += fmt::format("{},{},{}\n", index, agent, csv_text(names[agent]));
    }
  }
  return rows.empty() ? rows : "case,agent,name\n" + rows;
}

}  // namespace edas
