#pragma once

#include "edas/random.hpp"
#include "parts/graph/catalogue.hpp"

namespace edas {

struct RandomFamily {
  Graph (*draw)(const GraphSpec&, Random&);  ///< perhaps disconnected
  GraphSize (*size)(const GraphSpec&);       ///< expected, where the number of edges is random
  std::string (*advice)(const GraphSpec&);   ///< for when no draw is connected
};

/// Takes the first connected draw, or the first draw's largest component when the spec asks for
/// that. It gives up after a bounded number of draws.
GraphRecipe random_recipe(const RandomFamily& family);

GraphRecipe erdos_renyi_recipe();
GraphRecipe geometric_recipe();
GraphRecipe random_regular_recipe();
GraphRecipe small_world_recipe();

}  // namespace edas
