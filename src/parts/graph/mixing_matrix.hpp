#pragma once

#include "files/graphs/matrix.hpp"
#include "parts/graph/graph.hpp"

namespace edas {

/// The graph whose weights are the user's own W, with rounding errors evened out and noted. Throws
/// InputError at the first entry or row that no mixing matrix could have.
Graph graph_of_mixing_matrix(Matrix matrix, double laziness);

}  // namespace edas
