#include "graph/catalogue.hpp"

#include "graph/families.hpp"
#include "graph/random_graphs.hpp"
#include "graph/user_graphs.hpp"
#include "schema/declare.hpp"

namespace edas {
namespace {

Catalogue<GraphEntry> builtin_graphs() {
  using namespace config;
  using namespace config::declare;
  using Spec = const GraphSpec&;
  const Rule size = whole(1, limits::nodes);
  const Field nodes = required("nodes", size, "The number of agents.");
  const Field weights =
      defaulted("weights", choice({"lazy_metropolis", "metropolis", "max_degree"}),
                GraphSpec().weights, "The rule that gives the mixing matrix W.");
  const Field graph_seed =
      key(Need::inherited, "seed", seed(), "Draws the graph. By default the experiment's seed.");
  const Fields lattice{
      optional("nodes", size, "The number of agents: a square, unless rows or cols is given."),
      optional("rows", size, "The number of rows."),
      optional("cols", size, "The number of columns."), weights};
  const char* const file = "The graph or matrix file, relative to the experiment file.";
  return {
      {.name = "ring",
       .description = "A cycle.",
       .keys = {nodes, weights},
       .recipe = product_of([](Spec spec) { return Lines{circle(spec.nodes)}; }),
       .drawing = draw_circle},
      {.name = "path",
       .description = "A line.",
       .keys = {nodes, weights},
       .recipe = product_of([](Spec spec) { return Lines{Line{spec.nodes}}; }),
       .drawing = draw_circle},
      {.name = "star",
       .description = "Agent 0 joined to all others.",
       .keys = {nodes, weights},
       .recipe = with_hubs([](Spec) { return std::size_t{1}; }),
       .drawing = draw_star},
      {.name = "complete",
       .description = "Every pair joined.",
       .keys = {nodes, weights},
       .recipe = with_hubs([](Spec spec) { return spec.nodes; }),
       .drawing = draw_circle},
      {.name = "grid",
       .description = "A lattice, numbered row by row.",
       .keys = lattice,
       .recipe = product_of([](Spec spec) {
         return Lines{Line{spec.cols}, Line{spec.rows}};
       }),
       .drawing = draw_lattice,
       .read = size_lattice,
       .mirror_symmetric = true},
      {.name = "torus",
       .description = "A grid that wraps round.",
       .keys = lattice,
       .recipe = product_of([](Spec spec) {
         return Lines{circle(spec.cols), circle(spec.rows)};
       }),
       .drawing = draw_lattice,
       .read = size_lattice},
      {.name = "hypercube",
       .description = "Agents joined when their numbers differ in one bit.",
       .keys = {nodes, weights},
       .recipe = product_of(hypercube_lines)},
      {.name = "exponential",
       .description = "Each agent joined to those 1, 2, 4, ... ahead.",
       .keys = {nodes, weights},
       .recipe = product_of(exponential_lines),
       .drawing = draw_circle,
       .may_be_directed = true},
      {.name = "erdos_renyi",
       .description = "Each pair joined at random.",
       .keys = {nodes, required("probability", number(0, 1), "The chance that a pair is joined."),
                graph_seed, weights},
       .recipe = erdos_renyi_recipe(),
       .may_be_directed = true},
      {.name = "random_regular",
       .description = "A random graph with equal degrees.",
       .keys = {nodes, required("degree", whole(0, limits::nodes), "The neighbours of each agent."),
                graph_seed, weights},
       .recipe = random_regular_recipe()},
      {.name = "geometric",
       .description = "Random points in the unit square, joined when near.",
       .keys = {nodes, required("radius", positive(), "The greatest distance between neighbours."),
                graph_seed, weights},
       .recipe = geometric_recipe()},
      {.name = "directed_ring",
       .description = "A cycle that runs one way.",
       .keys = {nodes, weights},
       .recipe = product_of([](Spec spec) { return Lines{circle(spec.nodes, {1}, true)}; }),
       .drawing = draw_circle,
       .may_be_directed = true},
      {.name = "edges",
       .description = "The edges listed here.",
       .keys = {required("edges", list(agent_pair(), 0), "Pairs of agents, numbered from 0."),
                optional("nodes", size, "The number of agents, when the edges do not show it."),
                weights},
       .recipe = edges_recipe(),
       .may_be_directed = true},
      {.name = "file",
       .description = "A graph file.",
       .keys = with_text_keys({required("path", path(), file), weights}),
       .recipe = file_recipe(),
       .may_be_directed = true},
      {.name = "matrix",
       .description = "Your own mixing matrix W.",
       .keys = with_text_keys(
           {key(Need::alternative, "path", path(), file),
            key(Need::alternative, "values", list(list(number())), "The rows of W.")}),
       .recipe = matrix_recipe(),
       .has_own_weights = true},
  };
}

}  // namespace

const Catalogue<GraphEntry>& graph_catalogue() {
  static const Catalogue<GraphEntry> catalogue = builtin_graphs();
  return catalogue;
}

}  // namespace edas
