// Rows of cells do not say what format they are in. They are an edge list, unless their content
// shows another format or they cannot be one.
#pragma once

#include "files/graphs/graph_file.hpp"

namespace edas {

/// The graph in the format that fits best, with a note on any other that the rows may mean. When
/// none fits, it throws the InputError of the reader that got furthest.
Topology settle_format(const GraphText& input);

/// Throws InputError for a file that is empty, or that leaves a question open.
Topology graph_of_file(GraphFile file, const GraphSpec& spec);

}  // namespace edas
