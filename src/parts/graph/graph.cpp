#include "parts/graph/graph.hpp"

#include <fmt/format.h>

#include <limits>

#include "edas/error.hpp"
#include "parts/graph/catalogue.hpp"
#include "parts/graph/changing_graphs.hpp"

namespace edas {
namespace {

[[noreturn]] void refuse_directed(const GraphSpec& spec) {
  config::Words types;
  for (const GraphEntry& entry : graph_catalogue()) {
    if (entry.may_be_directed) types.push_back(entry.name);
  }
  throw InputError(fmt::format(
      "graph.directed: true makes no sense for the type \"{}\", whose edges always run both ways. "
      "Remove it, or use {}.",
      spec.type, config::listed(types)));
}

}  // namespace

Graph build_graph(const GraphSpec& spec) {
  const GraphEntry& entry = graph_catalogue()[spec.type];
  if (spec.directed && !entry.may_be_directed) refuse_directed(spec);
  if (const auto size = predict_graph_size(spec)) require_room(*size, "graph.nodes");
  Graph graph = entry.recipe.build(spec);
  if (!entry.has_own_weights) assign_weights(graph, spec);
  place_agents(graph, spec, entry.drawing);
  add_sampling(graph, spec);
  return graph;
}

std::optional<GraphSize> predict_graph_size(const GraphSpec& spec) {
  const GraphRecipe& recipe = graph_catalogue()[spec.type].recipe;
  return recipe.size ? recipe.size(spec) : std::nullopt;
}

void keep_largest_component(Graph& graph, const Components& components) {
  constexpr std::uint32_t dropped = std::numeric_limits<std::uint32_t>::max();
  const std::uint32_t largest = components.largest();
  std::vector<std::uint32_t> new_number(graph.agents(), dropped);
  std::uint32_t count = 0;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    if (components.of_node[agent] == largest) new_number[agent] = count++;
  }

  Graph kept{{.directed = graph.directed, .notes = std::move(graph.notes)}};
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    if (new_number[agent] == dropped) continue;
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      if (new_number[graph.sender[link]] == dropped) continue;
      kept.sender.push_back(new_number[graph.sender[link]]);
      if (!graph.weight.empty()) kept.weight.push_back(graph.weight[link]);
      if (!graph.length.empty()) kept.length.push_back(graph.length[link]);
    }
    kept.first_link.push_back(static_cast<std::uint32_t>(kept.links()));
    kept.names.push_back(graph.names.empty() ? std::to_string(agent)
                                             : std::move(graph.names[agent]));
    if (!graph.positions.empty()) kept.positions.push_back(graph.positions[agent]);
  }
  count_edges(kept);
  kept.notes.push_back(
      fmt::format("Kept the largest of {} {}components: {} of {} nodes and {} of {} edges.",
                  components.sizes.size(), graph.directed ? "strongly connected " : "",
                  kept.agents(), graph.agents(), kept.edges, graph.edges));
  graph = std::move(kept);
}

void assign_weights(Graph& graph, const GraphSpec& spec) {
  if (graph.directed) return;
  const bool lazy = spec.weights == "lazy_metropolis";
  const bool uniform = spec.weights == "max_degree";
  if (!lazy && !uniform && spec.weights != "metropolis") {
    throw InputError(fmt::format(
        "graph.weights: \"{}\" is unknown. Use lazy_metropolis, metropolis or max_degree.",
        spec.weights));
  }
  std::size_t max_degree = 0;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    max_degree = std::max(max_degree, graph.senders_to(agent).size());
  }
  // One entry per degree, so that equal weights are equal bit for bit.
  std::vector<double> by_degree(max_degree + 1);
  for (std::size_t degree = 1; degree <= max_degree; ++degree) {
    const std::size_t shares = lazy ? 2 * degree : 1 + (uniform ? max_degree : degree);
    by_degree[degree] = (1 - spec.laziness) / static_cast<double>(shares);
  }
  graph.weight.clear();
  graph.weight.reserve(graph.links());
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    const auto senders = graph.senders_to(agent);
    for (const std::uint32_t sender : senders) {
      graph.weight.push_back(by_degree[std::max(senders.size(), graph.senders_to(sender).size())]);
    }
  }
}

}  // namespace edas
