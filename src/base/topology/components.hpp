#pragma once

#include <string>
#include <vector>

#include "base/topology/topology.hpp"

namespace edas {

/// The connected components; the strongly connected ones of a directed graph.
struct Components {
  std::vector<std::uint32_t> of_node{};
  std::vector<std::size_t> sizes{};

  bool connected() const { return sizes.size() == 1; }
  /// Of several as large, the one with the lowest node.
  std::uint32_t largest() const;
  /// For example "3 components, of sizes 20, 4 and 1".
  std::string describe() const;
};

Components find_components(const Topology& graph);

}  // namespace edas
