#include "parts/graph/user_graphs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/topology/components.hpp"
#include "edas/error.hpp"
#include "files/arrays/array_file.hpp"
#include "files/graphs/formats.hpp"
#include "files/text/cells.hpp"
#include "files/text/text_file.hpp"
#include "parts/graph/mixing_matrix.hpp"

namespace edas {
namespace {

std::size_t agents_of_edges(const GraphSpec& spec) {
  std::size_t agents = 1;
  for (std::size_t i = 0; i < spec.edges.size(); ++i) {
    const auto [from, to] = spec.edges[i];
    agents = std::max(agents, std::size_t{std::max(from, to)} + 1);
    if (spec.nodes != 0 && agents > spec.nodes) {
      throw InputError(fmt::format(
          "graph.edges.{}: [{}, {}] names agent {}, but graph.nodes is {}, so the agents are 0 to "
          "{}. Correct the edge, or leave graph.nodes out.",
          i, from, to, agents - 1, spec.nodes, spec.nodes - 1));
    }
  }
  if (spec.in_sequence) agents = std::max(agents, spec.nodes);
  if (spec.nodes > agents && !spec.largest_component) {
    throw InputError(fmt::format(
        "graph.nodes: {} disagrees with graph.edges, which names no agent past {}, so the graph is "
        "not connected. Add edges, leave graph.nodes out, or set graph.largest_component to true.",
        spec.nodes, agents - 1));
  }
  if (agents > 2 * spec.edges.size() + most_isolated_nodes) {
    throw InputError(fmt::format(
        "graph.edges: {} cannot connect the agents 0 to {}. Number them from 0 without gaps, or "
        "put the edges in a file, where nodes may have any names.",
        count_of(spec.edges.size(), "edge"), agents - 1));
  }
  return agents;
}

/// `numbered` says that the user gave agents' numbers, and so may have counted from 1.
Graph connected(Graph graph, const GraphSpec& spec, const std::string& where, bool numbered) {
  if (spec.in_sequence) return graph;
  const Components components = find_components(graph);
  if (components.connected()) return graph;
  if (spec.largest_component) {
    keep_largest_component(graph, components);
    return graph;
  }

  const std::uint32_t largest = components.largest();
  const auto& of_node = components.of_node;
  const auto stray = static_cast<std::size_t>(
      std::find_if(of_node.begin(), of_node.end(), [&](auto c) { return c != largest; }) -
      of_node.begin());
  const bool from_one = numbered && !graph.directed && graph.senders_to(0).empty();
  // How the file was read is often the cause.
  std::string notes;
  for (const std::string& note : graph.notes) notes += "\n  " + note;
  throw InputError(fmt::format(
      "{}: the graph is not {}connected: it has {}, and node {} is outside the largest. {}Add "
      "edges, {}or set graph.largest_component to true.{}",
      where, graph.directed ? "strongly " : "", components.describe(),
      graph.names.empty() ? std::to_string(stray) : quote_cell(graph.names[stray]),
      from_one ? "Agents are numbered from 0. " : "",
      graph.directed ? "set graph.directed to false, " : "", notes));
}

Graph build_file(const GraphSpec& spec) {
  return connected({parse_graph(read_input(spec.path, "graph.path"), spec)}, spec,
                   spec.path.string(), false);
}

Graph build_matrix(const GraphSpec& spec) {
  const std::string where = spec.path.empty() ? "graph.values" : spec.path.string();
  Matrix matrix = spec.path.empty() ? matrix_of_rows(spec.values, where)
                                    : parse_matrix(read_input(spec.path, "graph.path"), spec);
  return connected(graph_of_mixing_matrix(std::move(matrix), spec.laziness), spec, where, false);
}

template <Graph (*build)(const GraphSpec&)>
Graph offering_usable_arrays(const GraphSpec& spec) {
  try {
    return build(spec);
  } catch (const ArrayQuestion& question) {
    question.ask_again([answered = spec](const std::string& name) mutable {
      answered.array = name;
      build(answered);
    });
  }
}

std::optional<GraphSize> matrix_size(const GraphSpec& spec) {
  if (spec.values.empty()) return std::nullopt;
  double links = 0;
  for (std::size_t row = 0; row < spec.values.size(); ++row) {
    for (std::size_t col = 0; col < spec.values[row].size(); ++col) {
      if (row != col && spec.values[row][col] != 0) ++links;
    }
  }
  return size_from_pairs(static_cast<double>(spec.values.size()), links);
}

}  // namespace

GraphRecipe edges_recipe() {
  const auto build = [](const GraphSpec& spec) {
    return connected({link_pairs(agents_of_edges(spec), spec.edges, spec.directed)}, spec,
                     "graph.edges", true);
  };
  const auto size = [](const GraphSpec& spec) {
    return size_from_pairs(static_cast<double>(agents_of_edges(spec)),
                           static_cast<double>(spec.edges.size()) * (spec.directed ? 1 : 2));
  };
  return {build, size};
}

GraphRecipe file_recipe() { return {offering_usable_arrays<build_file>}; }

GraphRecipe matrix_recipe() { return {offering_usable_arrays<build_matrix>, matrix_size}; }

}  // namespace edas
