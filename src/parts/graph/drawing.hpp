#pragma once

#include "parts/graph/graph.hpp"

namespace edas {

/// A point in the plane for each agent, at any scale.
using Drawing = std::vector<std::array<double, 2>>;

Drawing draw_circle(const GraphSpec& spec);
Drawing draw_star(const GraphSpec& spec);
Drawing draw_lattice(const GraphSpec& spec);
Drawing draw_tree(const GraphSpec& spec);
Drawing draw_barbell(const GraphSpec& spec);

/// Gives a small graph that has no positions of its own the `natural` drawing, which may be null,
/// and fits them to the unit square. A large graph is left with none.
void place_agents(Graph& graph, const GraphSpec& spec, Drawing (*natural)(const GraphSpec&));

}  // namespace edas
