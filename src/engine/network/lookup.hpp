// Finds in the graph the agents and links that a section names. Each function throws an InputError
// that begins with `key`.
#pragma once

#include <string>
#include <vector>

#include "parts/graph/graph.hpp"

namespace edas {

void require_agent(std::uint32_t agent, const Graph& graph, const std::string& key);

std::vector<double> values_per_agent(const PerAgentSpec& spec, const Graph& graph,
                                     const std::string& key);

/// The links between a pair: from the first to the second, and back unless `one_way`.
std::vector<std::size_t> links_between(AgentPair pair, bool one_way, const Graph& graph,
                                       const std::string& key);

}  // namespace edas
