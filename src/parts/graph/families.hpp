// The graphs that a type and a size determine: rings, grids and the like.
#pragma once

#include <vector>

#include "parts/graph/catalogue.hpp"

namespace edas {

struct Line {
  std::size_t length = 1;
  /// Point i hears i + step, around a circle. Without steps the line is a path.
  std::vector<std::size_t> steps{};
};
using Lines = std::vector<Line>;

/// Each point is heard by those that are so many `hops` ahead, and hears them unless `directed`.
Line circle(std::size_t length, const std::vector<std::size_t>& hops = {1}, bool directed = false);

/// Agents are the points of a product of lines, numbered with the first line's coordinate changing
/// fastest. Neighbours differ in one coordinate.
GraphRecipe product_of(Lines (*lines_of)(const GraphSpec&));

/// The first so many agents are joined to everyone.
GraphRecipe with_hubs(std::size_t (*hubs_of)(const GraphSpec&));

/// Agent i is the parent of 2i + 1 and 2i + 2.
GraphRecipe binary_tree_recipe();
/// Two complete halves, joined by one edge, or through the middle agent when their number is odd.
GraphRecipe barbell_recipe();

Lines hypercube_lines(const GraphSpec& spec);
Lines exponential_lines(const GraphSpec& spec);

/// Any two of nodes, rows and cols give the third, and nodes alone make a square.
void size_lattice(const config::Section& graph, GraphSpec& spec);

}  // namespace edas
