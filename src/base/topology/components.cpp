#include "base/topology/components.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

namespace edas {
namespace {

constexpr std::uint32_t unseen = std::numeric_limits<std::uint32_t>::max();

/// The nodes, from the last that a depth-first search finishes to the first.
std::vector<std::uint32_t> by_falling_finish_time(const Topology& graph) {
  std::vector<std::uint32_t> finished;
  std::vector<std::uint32_t> next_link(graph.nodes(), unseen);
  std::vector<std::uint32_t> path;
  const auto enter = [&](std::uint32_t node) {
    if (next_link[node] != unseen) return;
    next_link[node] = graph.first_link[node];
    path.push_back(node);
  };
  for (std::uint32_t root = 0; root < graph.nodes(); ++root) {
    enter(root);
    while (!path.empty()) {
      const std::uint32_t node = path.back();
      if (next_link[node] < graph.first_link[node + 1]) {
        enter(graph.sender[next_link[node]++]);
      } else {
        finished.push_back(node);
        path.pop_back();
      }
    }
  }
  std::reverse(finished.begin(), finished.end());
  return finished;
}

/// Each root in turn claims the unclaimed nodes that can reach it.
Components flood(const Topology& graph, const std::vector<std::uint32_t>& roots) {
  Components components{.of_node = std::vector<std::uint32_t>(graph.nodes(), unseen)};
  std::vector<std::uint32_t> members;
  for (const std::uint32_t root : roots) {
    if (components.of_node[root] != unseen) continue;
    const auto component = static_cast<std::uint32_t>(components.sizes.size());
    components.of_node[root] = component;
    members.assign(1, root);
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (const std::uint32_t sender : graph.senders_to(members[next])) {
        if (components.of_node[sender] != unseen) continue;
        components.of_node[sender] = component;
        members.push_back(sender);
      }
    }
    components.sizes.push_back(members.size());
  }
  return components;
}

}  // namespace

std::uint32_t Components::largest() const {
  return *std::max_element(of_node.begin(), of_node.end(),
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

Components find_components(const Topology& graph) {
  if (graph.directed) {
    // Kosaraju's method: in this order, what reaches a root unclaimed is also reached from it.
    std::vector<NodePair> reversed = pairs_of(graph);
    for (NodePair& pair : reversed) std::swap(pair[0], pair[1]);
    return flood(graph, by_falling_finish_time(link_pairs(graph.nodes(), reversed, true)));
  }
  std::vector<std::uint32_t> roots(graph.nodes());
  std::iota(roots.begin(), roots.end(), 0U);
  return flood(graph, roots);
}

}  // namespace edas
