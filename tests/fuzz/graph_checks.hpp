// What must hold of any graph that a reader accepts.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <string>

#include "edas/error.hpp"
#include "files/graphs/graph_file.hpp"
#include "files/text/text_file.hpp"

namespace edas::test {

inline void require_well_formed(const Topology& graph) {
  if (!graph.names.empty() && graph.names.size() != graph.nodes()) std::abort();
  if (!graph.positions.empty() && graph.positions.size() != graph.nodes()) std::abort();
  for (std::uint32_t node = 0; node < graph.nodes(); ++node) {
    const auto senders = graph.senders_to(node);
    if (std::adjacent_find(senders.begin(), senders.end(), std::greater_equal{}) != senders.end()) {
      std::abort();
    }
    for (const std::uint32_t sender : senders) {
      if (sender == node || sender >= graph.nodes()) std::abort();
    }
  }
}

/// `read` turns the input, and a spec that varies with its size, into a graph.
template <typename Read>
int fuzz_graph(const std::uint8_t* data, std::size_t size, Read read) {
  GraphSpec spec{.directed = size % 2 == 1};
  if (size % 5 < 2) spec.text.header = size % 5 == 1;
  try {
    require_well_formed(read(std::string(reinterpret_cast<const char*>(data), size), spec));
  } catch (const InputError&) {
    // Refusing is the right answer to most inputs.
  }
  return 0;
}

inline int fuzz_graph_format(const std::uint8_t* data, std::size_t size,
                             GraphFile (*read)(const GraphText&)) {
  return fuzz_graph(data, size, [&](const std::string& bytes, const GraphSpec& spec) {
    return link_file(read({decode_text(bytes, "input"), "input", spec}), spec);
  });
}

}  // namespace edas::test
