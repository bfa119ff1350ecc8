// From pairs of agents to a Graph's compressed rows.
#pragma once

#include <string_view>
#include <vector>

#include "parts/graph/graph.hpp"

namespace edas {

/// Past this many nodes without an edge, a size is taken for a mistake and no room is made for it.
constexpr std::size_t most_isolated_nodes = 1'000'000;

/// Throws an InputError when the graph cannot fit in memory or its links in 32 bits.
void require_room(const GraphSize& size, std::string_view where);

/// The size of a graph that goes through `link_pairs`.
GraphSize size_from_pairs(double agents, double links);

/// Each pair is a sender and a receiver, and counts both ways unless `directed`. Loops are dropped
/// and repeats merged, each with a note. The weights are left empty.
Graph link_pairs(std::size_t agents, const std::vector<AgentPair>& pairs, bool directed);

/// Sets `edges` and `directed` from the links.
void count_edges(Graph& graph);

/// Every link as its sender and receiver.
std::vector<AgentPair> pairs_of(const Graph& graph);

/// Sets the weights by the spec's rule and laziness, unless the graph is directed.
void assign_weights(Graph& graph, const GraphSpec& spec);

}  // namespace edas
