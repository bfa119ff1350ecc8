// Graph files as texts, and the graphs that they give in a few letters.
#pragma once

#include <doctest/doctest.h>

#include "files/graphs/formats.hpp"
#include "support/graph_examples.hpp"

namespace edas::test {

using Names = std::vector<std::string>;

inline Graph parsed(const std::string& text, bool directed = false, const TextSpec& options = {}) {
  return {parse_graph(text, {.type = "file", .directed = directed, .path = "g", .text = options})};
}

/// For example "a-b b>c", in the agents' order.
inline std::string sketch(const Graph& graph) {
  std::string text;
  for (const AgentPair& link : links_of(graph)) {
    if (!graph.directed && link[0] > link[1]) continue;
    text += (text.empty() ? "" : " ") + graph.names[link[0]] + (graph.directed ? ">" : "-") +
            graph.names[link[1]];
  }
  return text;
}

struct Example {
  std::string text;
  std::string expected;
};

inline void check_sketches(const std::vector<Example>& examples, bool directed = false) {
  for (const Example& example : examples) {
    INFO(example.text);
    CHECK(sketch(parsed(example.text, directed)) == example.expected);
  }
}

inline void check_refusals(const std::vector<Example>& examples) {
  for (const Example& example : examples) {
    INFO(example.text.substr(0, 200));
    CHECK_MENTIONS(input_error_of([&] { parsed(example.text); }), example.expected);
  }
}

}  // namespace edas::test
