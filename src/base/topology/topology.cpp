#include "base/topology/topology.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "base/support/memory.hpp"
#include "base/support/words.hpp"
#include "edas/error.hpp"

namespace edas {
namespace {

/// Sorts each row and closes the gaps that its repeats leave.
void merge_repeats(Topology& graph) {
  const auto senders = graph.sender.begin();
  auto kept = senders;
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    const auto begin = senders + graph.first_link[node];
    const auto end = senders + graph.first_link[node + 1];
    std::sort(begin, end);
    graph.first_link[node] = static_cast<std::uint32_t>(kept - senders);
    std::for_each(begin, std::unique(begin, end), [&](std::uint32_t sender) { *kept++ = sender; });
  }
  graph.first_link.back() = static_cast<std::uint32_t>(kept - senders);
  graph.sender.erase(kept, graph.sender.end());
  graph.sender.shrink_to_fit();
}

}  // namespace

void require_room(const GraphSize& size, std::string_view where) {
  const std::string what =
      fmt::format("{}: a graph of {:.0f} agents and {:.0f} links", where, size.nodes, size.links);
  constexpr std::string_view cure = "Use fewer nodes or a sparser graph.";
  require_memory(size.bytes, what, cure);
  constexpr auto most_nodes = std::numeric_limits<std::int32_t>::max();
  constexpr auto most_links = std::numeric_limits<std::uint32_t>::max();
  if (size.nodes > most_nodes || size.links > most_links) {
    throw InputError(fmt::format("{} is past the limit of {} agents and {} links. {}", what,
                                 most_nodes, most_links, cure));
  }
}

GraphSize size_from_pairs(double nodes, double links) {
  return {nodes, links, 24 * nodes + 24 * links};
}

Topology link_pairs(std::size_t nodes, const std::vector<NodePair>& pairs, bool directed) {
  const double links = static_cast<double>(pairs.size()) * (directed ? 1 : 2);
  require_room(size_from_pairs(static_cast<double>(nodes), links), "graph");
  const auto for_each_link = [&](auto visit) {
    for (const NodePair& pair : pairs) {
      if (pair[0] == pair[1]) continue;
      visit(pair[0], pair[1]);
      if (!directed) visit(pair[1], pair[0]);
    }
  };

  // A counting sort, in which each row's end moves back to its start as the row fills.
  Topology graph;
  graph.first_link.assign(nodes + 1, 0);
  for_each_link([&](std::uint32_t, std::uint32_t to) { ++graph.first_link[to]; });
  std::partial_sum(graph.first_link.begin(), graph.first_link.end(), graph.first_link.begin());
  graph.sender.resize(graph.first_link.back());
  for_each_link(
      [&](std::uint32_t from, std::uint32_t to) { graph.sender[--graph.first_link[to]] = from; });

  const std::size_t links_per_pair = directed ? 1 : 2;
  const std::size_t proper_pairs = graph.links() / links_per_pair;
  merge_repeats(graph);
  graph.directed = directed;
  count_edges(graph);

  if (const std::size_t loops = pairs.size() - proper_pairs; loops > 0) {
    graph.notes.push_back(fmt::format("Dropped {}.", count_of(loops, "self-loop")));
  }
  if (const std::size_t repeats = proper_pairs - graph.links() / links_per_pair; repeats > 0) {
    graph.notes.push_back(fmt::format("Merged {}{}.", count_of(repeats, "repeated edge"),
                                      directed ? "" : " (an edge and its reverse count as one)"));
  }
  return graph;
}

void count_edges(Topology& graph) {
  std::size_t one_way = 0;
  for (std::uint32_t node = 0; graph.directed && node < graph.nodes(); ++node) {
    for (const std::uint32_t sender : graph.senders_to(node)) {
      const auto back = graph.senders_to(sender);
      if (!std::binary_search(back.begin(), back.end(), node)) ++one_way;
    }
  }
  graph.directed = one_way > 0;
  graph.edges = (graph.links() + one_way) / 2;
}

std::vector<NodePair> pairs_of(const Topology& graph) {
  std::vector<NodePair> pairs;
  pairs.reserve(graph.links());
  for (std::uint32_t node = 0; node < graph.nodes(); ++node) {
    for (const std::uint32_t sender : graph.senders_to(node)) pairs.push_back({sender, node});
  }
  return pairs;
}

}  // namespace edas
