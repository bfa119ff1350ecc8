// What the report takes from the text of the experiment.
#include <fmt/format.h>

#include "results/model/json.hpp"
#include "results/report/page.hpp"

namespace edas::report {
namespace {

/// A string that has characters which the page cannot show is spelt in escapes, so that a copy from
/// the page is still the same value.
std::string literal(const Json& scalar) {
  const std::string plain = scalar.dump();
  const bool unshowable = scalar.is_string() && escape(plain).find("\uFFFD") != std::string::npos;
  return unshowable ? scalar.dump(-1, ' ', true) : plain;
}

/// Indents as a person would: short values and lists of numbers stay on one line.
std::string indented(const Json& value, std::size_t depth) {
  std::string line = one_line(value, literal);
  const bool nested =
      value.is_object() || (value.is_array() && !value.empty() &&
                            (value.front().is_object() || value.back().is_object()));
  if (!nested || depth > 4 || (depth > 0 && line.size() <= 80)) return line;
  std::string members;
  for (auto member = value.begin(); member != value.end(); ++member) {
    members += members.empty() ? "\n" : ",\n";
    members.append(2 * depth + 2, ' ');
    if (value.is_object()) members += literal(member.key()) + ": ";
    members += indented(*member, depth + 1);
  }
  return line.front() + members + "\n" + std::string(2 * depth, ' ') + line.back();
}

Json experiment_of(const RunResults& results) {
  return results.identity.experiment.empty() ? Json() : Json::parse(results.identity.experiment);
}

}  // namespace

std::string indented_experiment(const RunResults& results) {
  const Json experiment = experiment_of(results);
  return experiment.is_null() ? "" : indented(experiment, 0);
}

std::vector<std::vector<std::size_t>> sweep_entries(const RunResults& results) {
  const std::vector<Parameter>& parameters = results.cases.front().parameters;
  Json experiment = experiment_of(results);
  std::vector<std::string> entries;
  for (const auto& entry : experiment["sweep"].items()) {
    std::erase(entries.emplace_back(fmt::format(",{},", entry.key())), ' ');
  }
  std::vector<std::vector<std::size_t>> groups;
  auto previous = entries.end();
  for (std::size_t place = 0; place < parameters.size(); ++place) {
    const std::string key = fmt::format(",{},", parameters[place].key);
    const auto entry = std::find_if(entries.begin(), entries.end(), [&](const std::string& keys) {
      return keys.find(key) != std::string::npos;
    });
    if (entry == entries.end() || entry != previous) groups.emplace_back();
    groups.back().push_back(place);
    previous = entry;
  }
  return groups;
}

}  // namespace edas::report
