// Specs and literal views of graphs, shared by the graph tests.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "parts/graph/graph.hpp"
#include "support/files.hpp"

namespace edas::test {

using Links = std::set<AgentPair>;

inline GraphSpec sized(const std::string& type, std::size_t nodes) {
  return {.type = type, .nodes = nodes};
}

/// For a random family, which has one number of its own.
inline GraphSpec drawn(const std::string& type, std::size_t nodes, const std::string& key,
                       double value) {
  return {.type = type, .nodes = nodes, .options = {{{key, value}}}};
}

inline GraphSpec lattice(const std::string& type, std::size_t rows, std::size_t cols) {
  return {.type = type, .nodes = rows * cols, .rows = rows, .cols = cols};
}

inline GraphSpec listed(const std::vector<AgentPair>& edges, bool directed = false) {
  return {.type = "edges", .directed = directed, .edges = edges};
}

inline Links links_of(const Graph& graph) {
  const std::vector<AgentPair> pairs = pairs_of(graph);
  return {pairs.begin(), pairs.end()};
}

inline std::vector<std::vector<double>> dense_weights(const Graph& graph) {
  std::vector<std::vector<double>> w(graph.agents(), std::vector<double>(graph.agents()));
  for (std::size_t i = 0; i < graph.agents(); ++i) {
    w[i][i] = 1;
    for (std::size_t link = graph.first_link[i]; link < graph.first_link[i + 1]; ++link) {
      w[i][graph.sender[link]] = graph.weight[link];
      w[i][i] -= graph.weight[link];
    }
  }
  return w;
}

inline std::string notes_of(const Graph& graph) {
  std::string text;
  for (const std::string& note : graph.notes) text += note + "\n";
  return text;
}

inline std::string refusal_of(const GraphSpec& spec) {
  return input_error_of([&] { build_graph(spec); });
}

}  // namespace edas::test

/// Shows the whole text on failure.
#define CHECK_MENTIONS(text, part)                        \
  do {                                                    \
    const std::string whole = (text);                     \
    CHECK_MESSAGE(whole.find(part) != whole.npos, whole); \
  } while (false)
