// The graphs that the user spells out, in the experiment or in a file.
#pragma once

#include "parts/graph/catalogue.hpp"

namespace edas {

GraphRecipe edges_recipe();
GraphRecipe file_recipe();
GraphRecipe matrix_recipe();

}  // namespace edas
