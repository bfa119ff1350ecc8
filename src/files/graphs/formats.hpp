// A file's format is told from its content. `spec.path` names it in the InputErrors thrown.
#pragma once

#include <string>

#include "files/graphs/matrix.hpp"
#include "parts/graph/graph.hpp"

namespace edas {

/// Without weights, and perhaps disconnected.
Graph parse_graph(std::string bytes, const GraphSpec& spec);

Matrix parse_matrix(std::string bytes, const GraphSpec& spec);

}  // namespace edas
