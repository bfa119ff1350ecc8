#include "engine/network/lookup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"

namespace edas {

void require_agent(std::uint32_t agent, const Graph& graph, const std::string& key) {
  if (agent < graph.agents()) return;
  throw InputError(fmt::format("{}: there is no agent {}. The graph's agents are numbered 0 to {}.",
                               key, agent, graph.agents() - 1));
}

std::vector<double> values_per_agent(const PerAgentSpec& spec, const Graph& graph,
                                     const std::string& key) {
  if (spec.each && spec.each->size() != graph.agents()) {
    throw InputError(
        fmt::format("{}: the list has {} entries, but the graph has {} agents. Give one "
                    "for each agent, or one number for all.",
                    key, spec.each->size(), graph.agents()));
  }
  std::vector<double> values = spec.each.value_or(std::vector<double>(graph.agents(), spec.all));
  for (const auto& [agent, value] : spec.some) {
    require_agent(agent, graph, key);
    values[agent] = value;
  }
  return values;
}

std::vector<std::size_t> links_between(AgentPair pair, bool one_way, const Graph& graph,
                                       const std::string& key) {
  for (const std::uint32_t agent : pair) require_agent(agent, graph, key);
  std::vector<std::size_t> found;
  for (std::size_t side = 0; side < (one_way ? 1U : 2U); ++side) {
    const std::uint32_t receiver = pair[1 - side];
    const auto first = graph.sender.begin() + graph.first_link[receiver];
    const auto end = graph.sender.begin() + graph.first_link[receiver + 1];
    const auto link = std::lower_bound(first, end, pair[side]);
    if (link != end && *link == pair[side]) found.push_back(link - graph.sender.begin());
  }
  if (!found.empty()) return found;
  std::string heard;
  const std::uint32_t first = graph.first_link[pair[1]];
  for (std::uint32_t link = first; link < graph.first_link[pair[1] + 1]; ++link) {
    if (link == first + 8) heard += ", ...";
    if (link < first + 8)
      heard += fmt::format("{}{}", link == first ? "" : ", ", graph.sender[link]);
  }
  throw InputError(
      fmt::format("{}: the graph has no link from agent {} to agent {}. Name two "
                  "neighbours: agent {} hears {}.",
                  key, pair[0], pair[1], pair[1], heard.empty() ? "no one" : heard));
}

}  // namespace edas
