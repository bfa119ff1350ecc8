// Graphs whose links differ from one iteration to the next.
#pragma once

#include "parts/graph/catalogue.hpp"

namespace edas {

GraphRecipe sequence_recipe();
GraphRecipe one_peer_recipe();

/// Gives a graph what its spec's `sample` asks for. Throws InputError.
void add_sampling(Graph& graph, const GraphSpec& spec);

/// The symmetric matrix whose second eigenvalue says how well a changing graph mixes, as a graph's
/// weights: P^T P for the product P of a period, or the expected W^T W of a sample. Nothing when
/// the graph has no W, or is too large.
std::optional<Graph> mean_square_mixing(const Graph& graph);

}  // namespace edas
