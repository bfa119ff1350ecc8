// For each line of input, an experiment, prints a line of JSON: what edas reads from its files.
#include <iostream>

#include "base/schema/value.hpp"
#include "edas/error.hpp"
#include "files/samples/dataset.hpp"
#include "parts/graph/graph.hpp"
#include "study/experiment/experiment.hpp"

namespace {

using edas::config::Value;

template <class Items>
Value list_of(const Items& items) {
  Value::Items values;
  for (const auto& item : items) {
    if constexpr (std::is_arithmetic_v<typename Items::value_type>) {
      values.emplace_back(static_cast<double>(item));
    } else {
      values.emplace_back(item);
    }
  }
  return Value::list(std::move(values));
}

Value described(const edas::Graph& graph) {
  Value::Items links;
  for (const edas::AgentPair& link : edas::pairs_of(graph)) links.push_back(list_of(link));
  return Value::object({{"agents", static_cast<double>(graph.agents())},
                        {"names", list_of(graph.names)},
                        {"links", Value::list(links)},
                        {"weights", list_of(graph.weight)},
                        {"warnings", list_of(graph.notes)}});
}

Value described(const edas::Dataset& data) {
  std::vector<std::string> labels;
  for (std::size_t row = 0; row < data.rows(); ++row) {
    for (const auto& label : data.labels.classes()) {
      if (data.labels.belongs(row, label)) labels.push_back(label.name);
    }
  }
  return Value::object(
      {{"features", static_cast<double>(data.features)},
       {"values", list_of(data.values)},
       {"pixels", list_of(std::vector<std::uint8_t>(data.pixels.begin(), data.pixels.end()))},
       {"first_entry", list_of(data.first_entry)},
       {"column", list_of(data.column)},
       {"labels", list_of(labels)},
       {"warnings", list_of(data.warnings)}});
}

Value read_back(const std::string& experiment) {
  try {
    const edas::CaseSpec spec = edas::parse_experiment(experiment, "e.json", {}).cases[0].spec;
    return spec.graph.path.empty() ? described(edas::read_dataset(spec.problem.data))
                                   : described(edas::build_graph(spec.graph));
  } catch (const edas::InputError& error) {
    return Value::object({{"error", std::string(error.what())}});
  }
}

}  // namespace

int main() {
  try {
    for (std::string line; std::getline(std::cin, line);) {
      std::cout << to_json(read_back(line)) << '\n' << std::flush;
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
