// A file's format is told from its content. `spec.path` names it in the InputErrors thrown.
#pragma once

#include <string>

#include "base/model/specs.hpp"
#include "files/graphs/matrix.hpp"

namespace edas {

/// It may be disconnected.
Topology parse_graph(std::string bytes, const GraphSpec& spec);

Matrix parse_matrix(std::string bytes, const GraphSpec& spec);

}  // namespace edas
