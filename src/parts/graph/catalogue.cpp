#include "parts/graph/catalogue.hpp"

#include "base/schema/declare.hpp"
#include "files/graphs/catalogue.hpp"
#include "parts/graph/changing_graphs.hpp"
#include "parts/graph/families.hpp"
#include "parts/graph/random_graphs.hpp"
#include "parts/graph/user_graphs.hpp"

namespace edas {
namespace {

constexpr config::OtherWords words_for_nodes =
    "agents n size workers clients num_nodes n_nodes num_agents n_agents";

config::Field nodes_key() {
  using namespace config::declare;
  return required("nodes", whole(1, config::limits::nodes), "The number of agents.")
      .also_called(words_for_nodes);
}

config::Field seed_key() {
  using namespace config::declare;
  return key(Need::inherited, "seed", seed(), "Draws the graph. By default the experiment's seed.");
}

Catalogue<GraphEntry> fixed_graphs() {
  using namespace config;
  using namespace config::declare;
  using Spec = const GraphSpec&;
  const Rule size = whole(1, limits::nodes);
  const Field nodes = nodes_key();
  const Field weights =
      defaulted("weights", choice({"lazy_metropolis", "metropolis", "max_degree"}),
                GraphSpec().weights, "The rule that gives the mixing matrix W.")
          .also_called("mixing weighting");
  const Field graph_seed = seed_key();
  const Fields lattice{
      optional("nodes", size, "The number of agents: a square, unless rows or cols is given.")
          .also_called(words_for_nodes),
      optional("rows", size, "The number of rows."),
      optional("cols", size, "The number of columns."), weights};
  const char* const file = "The graph or matrix file, relative to the experiment file.";
  const Field array =
      optional("array", word(), "The array to read from an .npz or .mat file that has several.")
          .also_called("key variable");
  Words formats;
  for (const GraphFormat& format : graph_format_catalogue()) formats.push_back(format.name);
  return {
      {.name = "ring",
       .description = "A cycle.",
       .other_words = "cycle circle cycle_graph loop",
       .keys = {nodes, weights},
       .recipe = product_of([](Spec spec) { return Lines{circle(spec.nodes)}; }),
       .drawing = draw_circle},
      {.name = "path",
       .description = "A line.",
       .other_words = "line chain path_graph",
       .keys = {nodes, weights},
       .recipe = product_of([](Spec spec) { return Lines{Line{spec.nodes}}; }),
       .drawing = draw_circle},
      {.name = "star",
       .description = "Agent 0 joined to all others.",
       .other_words = "hub hub_and_spoke parameter_server server",
       .keys = {nodes, weights},
       .recipe = with_hubs([](Spec) { return std::size_t{1}; }),
       .drawing = draw_star},
      {.name = "complete",
       .description = "Every pair joined.",
       .other_words = "fully_connected full clique all_to_all complete_graph",
       .keys = {nodes, weights},
       .recipe = with_hubs([](Spec spec) { return spec.nodes; }),
       .drawing = draw_circle},
      {.name = "grid",
       .description = "A lattice, numbered row by row.",
       .other_words = "mesh lattice grid_2d 2d_grid",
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
       .other_words = "expo static_exponential",
       .keys = {nodes, weights},
       .recipe = product_of(exponential_lines),
       .drawing = draw_circle,
       .may_be_directed = true},
      {.name = "binary_tree",
       .description = "A tree in which agent i is the parent of 2i + 1 and 2i + 2.",
       .other_words = "tree balanced_tree",
       .keys = {nodes, weights},
       .recipe = binary_tree_recipe(),
       .drawing = draw_tree},
      {.name = "barbell",
       .description = "Two complete halves with one bridge between them.",
       .other_words = "dumbbell two_cliques",
       .keys = {nodes, weights},
       .recipe = barbell_recipe(),
       .drawing = draw_barbell},
      {.name = "small_world",
       .description = "A ring lattice with some edges moved at random (Watts, Strogatz).",
       .other_words = "watts_strogatz",
       .keys = {nodes,
                required("degree", whole(2, limits::nodes), "The neighbours before edges move."),
                required("probability", number(0, 1), "The chance that an edge moves.")
                    .also_called("p rewiring"),
                graph_seed, weights},
       .recipe = small_world_recipe(),
       .drawing = draw_circle},
      {.name = "erdos_renyi",
       .description = "Each pair joined at random.",
       .other_words = "er gnp random binomial",
       .keys = {nodes,
                required("probability", number(0, 1), "The chance that a pair is joined.")
                    .also_called("p edge_probability"),
                graph_seed, weights},
       .recipe = erdos_renyi_recipe(),
       .may_be_directed = true},
      {.name = "random_regular",
       .description = "A random graph with equal degrees.",
       .other_words = "regular expander",
       .keys = {nodes, required("degree", whole(0, limits::nodes), "The neighbours of each agent."),
                graph_seed, weights},
       .recipe = random_regular_recipe()},
      {.name = "geometric",
       .description = "Random points in the unit square, joined when near.",
       .other_words = "rgg random_geometric unit_disk",
       .keys = {nodes, required("radius", positive(), "The greatest distance between neighbours."),
                graph_seed, weights},
       .recipe = geometric_recipe()},
      {.name = "directed_ring",
       .description = "A cycle that runs one way.",
       .other_words = "directed_cycle",
       .keys = {nodes, weights},
       .recipe = product_of([](Spec spec) { return Lines{circle(spec.nodes, {1}, true)}; }),
       .drawing = draw_circle,
       .may_be_directed = true},
      {.name = "edges",
       .description = "The edges listed here.",
       .other_words = "edge_list custom",
       .keys = {required("edges", list(agent_pair(), 0), "Pairs of agents, numbered from 0."),
                optional("nodes", size, "The number of agents, when the edges do not show it.")
                    .also_called(words_for_nodes),
                weights},
       .recipe = edges_recipe(),
       .may_be_directed = true},
      {.name = "file",
       .description = "A graph file.",
       .other_words = "adjacency adjacency_matrix laplacian graphml gml",
       .keys = with_text_keys({required("path", path(), file).also_called("file filename"), weights,
                               optional("format", choice(formats),
                                        "The file's format, when its content leaves that open."),
                               array}),
       .recipe = file_recipe(),
       .may_be_directed = true},
      {.name = "matrix",
       .description = "Your own mixing matrix W.",
       .other_words = "mixing_matrix gossip_matrix weight_matrix W custom",
       .keys = with_text_keys(
           {key(Need::alternative, "path", path(), file).also_called("file filename"),
            key(Need::alternative, "values", list(list(number())), "The rows of W.")
                .also_called("W matrix"),
            array}),
       .recipe = matrix_recipe(),
       .has_own_weights = true},
  };
}

Catalogue<GraphEntry> builtin_graphs() {
  using namespace config::declare;
  Catalogue<GraphEntry> catalogue = fixed_graphs();
  const config::Rule member = typed(types_of(catalogue), common_graph_keys());
  catalogue.add({.name = "sequence",
                 .description = "Several graphs on the same agents, used in turn.",
                 .other_words = "time_varying periodic switching",
                 .keys = {required("graphs", list(member),
                                   "Each may be disconnected, but their union may not."),
                          seed_key()},
                 .recipe = sequence_recipe(),
                 .has_own_weights = true,
                 .has_phases = true},
                "the graphs");
  catalogue.add({.name = "one_peer",
                 .description = "Each agent hears one other: 1, 2, 4, ... behind it, in turn.",
                 .other_words = "one_peer_exponential",
                 .keys = {nodes_key()},
                 .recipe = one_peer_recipe(),
                 .drawing = draw_circle,
                 .may_be_directed = true,
                 .has_own_weights = true,
                 .has_phases = true},
                "the graphs");
  return catalogue;
}

}  // namespace

config::Fields common_graph_keys() {
  using namespace config::declare;
  config::Rule below_one = number(0, 1);
  below_one.excludes_max = true;
  return {defaulted("laziness", below_one, 0, "A value b replaces W with b I + (1 - b) W."),
          defaulted("directed", boolean(), false, "Whether edges count one way only.")};
}

const Catalogue<GraphEntry>& graph_catalogue() {
  static const Catalogue<GraphEntry> catalogue = builtin_graphs();
  return catalogue;
}

}  // namespace edas
