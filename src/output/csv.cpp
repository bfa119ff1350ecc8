#include "output/csv.hpp"

#include <fmt/compile.h>

#include <array>
#include <cmath>

#include "output/summary.hpp"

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

}  // namespace

std::string csv_text(std::string_view text) {
  std::string cell;
  if (text.find_first_of("=+-@\t\r'") == 0) cell += '\'';
  for (const char character : text) cell.append(character == '"' ? 2 : 1, character);
  return text.find_first_of(",\"\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
}

std::string curves_csv(const Study& study, const Findings& findings) {
  std::string csv = "case,";
  for (const std::string& key : study.experiment.swept_keys) csv += csv_text(key) + ',';
  csv += "algorithm,round";
  for (const Column& column : findings.cases.front().algorithms.front().curve.columns) {
    csv += ',' + csv_text(column.name);
  }
  csv += '\n';
  for (std::size_t index = 0; index < findings.cases.size(); ++index) {
    const ExperimentCase& item = study.experiment.cases[index];
    std::string case_cells = std::to_string(index) + ',';
    for (const std::string& json : item.parameters) case_cells += parameter_cell(json) + ',';
    for (std::size_t algorithm = 0; algorithm < item.spec.algorithms.size(); ++algorithm) {
      const std::string cells = case_cells + csv_text(item.spec.algorithms[algorithm].label) + ',';
      const Curve& curve = findings.cases[index].algorithms[algorithm].curve;
      for (std::size_t row = 0; row < curve.rounds.size(); ++row) {
        csv += cells;
        csv += std::to_string(curve.rounds[row]);
        for (const Column& column : curve.columns) append_number(csv, column.values[row]);
        csv += '\n';
      }
    }
  }
  return csv;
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
