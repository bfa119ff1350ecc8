#pragma once

#include <string>
#include <vector>

#include "parts/graph/graph.hpp"

namespace edas {

/// The connected components; the strongly connected ones of a directed graph.
struct Components {
  std::vector<std::uint32_t> of_agent{};
  std::vector<std::size_t> sizes{};

  bool connected() const { return sizes.size() == 1; }
  /// Of several as large, the one with the lowest agent.
  std::uint32_t largest() const;
  /// For example "3 components, of sizes 20, 4 and 1".
  std::string describe() const;
};

Components find_components(const Graph& graph);

/// Leaves the largest component, with its agents in their old order, and a note.
void keep_largest_component(Graph& graph, const Components& components);

}  // namespace edas
