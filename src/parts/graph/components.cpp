#include "parts/graph/components.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

#include "parts/graph/links.hpp"

namespace edas {
namespace {

constexpr std::uint32_t unseen = std::numeric_limits<std::uint32_t>::max();

/// The agents, from the last that a depth-first search finishes to the first.
std::vector<std::uint32_t> by_falling_finish_time(const Graph& graph) {
  std::vector<std::uint32_t> finished;
  std::vector<std::uint32_t> next_link(graph.agents(), unseen);
  std::vector<std::uint32_t> path;
  const auto enter = [&](std::uint32_t agent) {
    if (next_link[agent] != unseen) return;
    next_link[agent] = graph.first_link[agent];
    path.push_back(agent);
  };
  for (std::uint32_t root = 0; root < graph.agents(); ++root) {
    enter(root);
    while (!path.empty()) {
      const std::uint32_t agent = path.back();
      if (next_link[agent] < graph.first_link[agent + 1]) {
        enter(graph.sender[next_link[agent]++]);
      } else {
        finished.push_back(agent);
        path.pop_back();
      }
    }
  }
  std::reverse(finished.begin(), finished.end());
  return finished;
}

/// Each root in turn claims the unclaimed agents that can reach it.
Components flood(const Graph& graph, const std::vector<std::uint32_t>& roots) {
  Components components{.of_agent = std::vector<std::uint32_t>(graph.agents(), unseen)};
  std::vector<std::uint32_t> members;
  for (const std::uint32_t root : roots) {
    if (components.of_agent[root] != unseen) continue;
    const auto component = static_cast<std::uint32_t>(components.sizes.size());
    components.of_agent[root] = component;
    members.assign(1, root);
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (const std::uint32_t sender : graph.senders_to(members[next])) {
        if (components.of_agent[sender] != unseen) continue;
        components.of_agent[sender] = component;
        members.push_back(sender);
      }
    }
    components.sizes.push_back(members.size());
  }
  return components;
}

}  // namespace

std::uint32_t Components::largest() const {
  return *std::max_element(of_agent.begin(), of_agent.end(),
                           [&](std::uint32_t a, std::uint32_t b) { return sizes[a] < sizes[b]; });
}

std::string Components::describe() const {
  std::vector<std::size_t> shown(std::min<std::size_t>(sizes.size(), 8));
  std::partial_sort_copy(sizes.begin(), sizes.end(), shown.begin(), shown.end(), std::greater{});
  std::string text = fmt::format("{} components, of sizes {}", sizes.size(), shown[0]);
  for (std::size_t i = 1; i < shown.size(); ++i) {
    text += fmt::format("{}{}", i + 1 == sizes.size() ? " and " : ", ", shown[i]);
  }
  if (shown.size() < sizes.size()) text += fmt::format(" and {} more", sizes.size() - shown.size());
  return text;
}

Components find_components(const Graph& graph) {
  if (graph.directed) {
    // Kosaraju's method: in this order, what reaches a root unclaimed is also reached from it.
    std::vector<AgentPair> reversed = pairs_of(graph);
    for (AgentPair& pair : reversed) std::swap(pair[0], pair[1]);
    return flood(graph, by_falling_finish_time(link_pairs(graph.agents(), reversed, true)));
  }
  std::vector<std::uint32_t> roots(graph.agents());
  std::iota(roots.begin(), roots.end(), 0U);
  return flood(graph, roots);
}

void keep_largest_component(Graph& graph, const Components& components) {
  const std::uint32_t largest = components.largest();
  std::vector<std::uint32_t> new_number(graph.agents(), unseen);
  std::uint32_t count = 0;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    if (components.of_agent[agent] == largest) new_number[agent] = count++;
  }

  Graph kept{.directed = graph.directed, .notes = std::move(graph.notes)};
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    if (new_number[agent] == unseen) continue;
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      if (new_number[graph.sender[link]] == unseen) continue;
      kept.sender.push_back(new_number[graph.sender[link]]);
      if (!graph.weight.empty()) kept.weight.push_back(graph.weight[link]);
      if (!graph.length.empty()) kept.length.push_back(graph.length[link]);
    }
    kept.first_link.push_back(static_cast<std::uint32_t>(kept.links()));
    kept.names.push_back(graph.names.empty() ? std::to_string(agent)
                                             : std::move(graph.names[agent]));
    if (!graph.positions.empty()) kept.positions.push_back(graph.positions[agent]);
  }
  count_edges(kept);
  kept.notes.push_back(
      fmt::format("Kept the largest of {} {}components: {} of {} nodes and {} of {} edges.",
                  components.sizes.size(), graph.directed ? "strongly connected " : "",
                  kept.agents(), graph.agents(), kept.edges, graph.edges));
  graph = std::move(kept);
}

}  // namespace edas
