#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "base/model/specs.hpp"
#include "base/topology/components.hpp"

namespace edas {

/// Who hears whom, and with what weights. Each node is an agent.
struct Graph : Topology {
  /// W's entry for each link. The diagonal is implied, so rows sum to exactly 1, and w_ij equals
  /// w_ji bit for bit. Empty for a directed graph.
  std::vector<double> weight{};

  // A graph that changes holds every link that is ever present. parts/graph/wiring.hpp gives those
  // of one iteration.

  /// The graphs that the iterations use in turn. Their W may be doubly stochastic, not symmetric.
  std::vector<Graph> phases{};
  SampleSpec sample{};
  double matched_weight = 0.5;
  /// The share of the iterations in which each link is present. Empty for a fixed graph.
  std::vector<double> presence{};

  /// The memory that a graph of this size holds.
  static double bytes(double agents, double links) {
    return agents * sizeof(std::uint32_t) + links * (sizeof(std::uint32_t) + sizeof(double));
  }

  std::size_t agents() const { return nodes(); }
  bool changes() const { return !phases.empty() || sample.type != SampleSpec::Type::whole; }
  double presence_of(std::size_t link) const { return presence.empty() ? 1 : presence[link]; }
  /// Whether every iteration has a W.
  bool has_w() const {
    if (phases.empty()) return !directed;
    return std::ranges::all_of(
        phases, [](const Graph& phase) { return phase.weight.size() == phase.links(); });
  }
};

/// A connected graph (strongly, when directed). Throws InputError.
Graph build_graph(const GraphSpec& spec);

/// The size without building it, expected for a random graph and unknown for a file.
std::optional<GraphSize> predict_graph_size(const GraphSpec& spec);

/// Leaves the largest component, with its agents in their old order, and a note.
void keep_largest_component(Graph& graph, const Components& components);

/// Sets the weights by the spec's rule and laziness, unless the graph is directed.
void assign_weights(Graph& graph, const GraphSpec& spec);

}  // namespace edas
