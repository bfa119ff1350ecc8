#include "parts/graph/links.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// Sorts each row and closes the gaps that its repeats leave.
void merge_repeats(Graph& graph) {
  const auto senders = graph.sender.begin();
  auto kept = senders;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    const auto begin = senders + graph.first_link[agent];
    const auto end = senders + graph.first_link[agent + 1];
    std::sort(begin, end);
    graph.first_link[agent] = static_cast<std::uint32_t>(kept - senders);
    std::for_each(begin, std::unique(begin, end), [&](std::uint32_t sender) { *kept++ = sender; });
  }
  graph.first_link.back() = static_cast<std::uint32_t>(kept - senders);
  graph.sender.erase(kept, graph.sender.end());
  graph.sender.shrink_to_fit();
}

}  // namespace

void require_room(const GraphSize& size, std::string_view where) {
  const std::string what =
      fmt::format("{}: a graph of {:.0f} agents and {:.0f} links", where, size.agents, size.links);
  constexpr std::string_view cure = "Use fewer nodes or a sparser graph.";
  require_memory(size.bytes, what, cure);
  constexpr auto most_agents = std::numeric_limits<std::int32_t>::max();
  constexpr auto most_links = std::numeric_limits<std::uint32_t>::max();
  if (size.agents > most_agents || size.links > most_links) {
    throw InputError(fmt::format("{} is past the limit of {} agents and {} links. {}", what,
                                 most_agents, most_links, cure));
  }
}

GraphSize size_from_pairs(double agents, double links) {
  return {agents, links, 24 * agents + 24 * links};
}

Graph link_pairs(std::size_t agents, const std::vector<AgentPair>& pairs, bool directed) {
  const double links = static_cast<double>(pairs.size()) * (directed ? 1 : 2);
  require_room(size_from_pairs(static_cast<double>(agents), links), "graph");
  const auto for_each_link = [&](auto visit) {
    for (const AgentPair& pair : pairs) {
      if (pair[0] == pair[1]) continue;
      visit(pair[0], pair[1]);
      if (!directed) visit(pair[1], pair[0]);
    }
  };

  // A counting sort, in which each row's end moves back to its start as the row fills.
  Graph graph;
  graph.first_link.assign(agents + 1, 0);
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

void count_edges(Graph& graph) {
  std::size_t one_way = 0;
  for (std::uint32_t agent = 0; graph.directed && agent < graph.agents(); ++agent) {
    for (const std::uint32_t sender : graph.senders_to(agent)) {
      const auto back = graph.senders_to(sender);
      if (!std::binary_search(back.begin(), back.end(), agent)) ++one_way;
    }
  }
  graph.directed = one_way > 0;
  graph.edges = (graph.links() + one_way) / 2;
}

std::vector<AgentPair> pairs_of(const Graph& graph) {
  std::vector<AgentPair> pairs;
  pairs.reserve(graph.links());
  for (std::uint32_t agent = 0; agent < graph.agents(); ++agent) {
    for (const std::uint32_t sender : graph.senders_to(agent)) pairs.push_back({sender, agent});
  }
  return pairs;
}

void assign_weights(Graph& graph, const GraphSpec& spec) {
  if (graph.directed) return;
  const bool lazy = spec.weights == "lazy_metropolis";
  const bool uniform = spec.weights == "max_degree";
  if (!lazy && !uniform && spec.weights != "metropolis") {
    throw InputError(fmt::format(
        "graph.weights: \"{}\" is unknown. Use lazy_metropolis, metropolis or max_degree.",
        spec.weights));
  }
  std::size_t max_degree = 0;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    max_degree = std::max(max_degree, graph.senders_to(agent).size());
  }
  // One entry per degree, so that equal weights are equal bit for bit.
  std::vector<double> by_degree(max_degree + 1);
  for (std::size_t degree = 1; degree <= max_degree; ++degree) {
    const std::size_t shares = lazy ? 2 * degree : 1 + (uniform ? max_degree : degree);
    by_degree[degree] = (1 - spec.laziness) / static_cast<double>(shares);
  }
  graph.weight.clear();
  graph.weight.reserve(graph.links());
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    const auto senders = graph.senders_to(agent);
    for (const std::uint32_t sender : senders) {
      graph.weight.push_back(by_degree[std::max(senders.size(), graph.senders_to(sender).size())]);
    }
  }
}

}  // namespace edas
