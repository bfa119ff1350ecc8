#include "parts/graph/graph.hpp"

#include <fmt/format.h>

#include "edas/error.hpp"
#include "parts/graph/catalogue.hpp"
#include "parts/graph/changing_graphs.hpp"
#include "parts/graph/links.hpp"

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

}  // namespace edas
