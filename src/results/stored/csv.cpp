#include "results/stored/csv.hpp"

#include <fmt/format.h>

namespace edas {

std::string csv_text(std::string_view text) {
  std::string cell;
  if (text.find_first_of("=+-@\t\r'") == 0) cell += '\'';
  for (const char character : text) cell.append(character == '"' ? 2 : 1, character);
  return text.find_first_of(",\"\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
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
