#include "engine/mixing/mixing_rule.hpp"

namespace edas {

std::vector<std::uint32_t> out_degrees(const Graph& graph) {
  std::vector<std::uint32_t> degrees(graph.agents());
  for (const std::uint32_t sender : graph.sender) ++degrees[sender];
  return degrees;
}

MixingRule::MixingRule(const Graph& graph, Mixing mixing) : graph_(&graph), mixing_(mixing) {
  if (mixing == Mixing::push) out_degree_ = out_degrees(graph);
}

MixingTable::MixingTable(const Graph& graph, Mixing mixing, bool own_from_diagonal)
    : graph_(&graph) {
  const MixingRule rule(graph, mixing);
  by_differences_ = rule.by_differences() && !own_from_diagonal;
  shared_own_ = rule.own(0);
  const bool is_w = mixing != Mixing::push && mixing != Mixing::pull && mixing != Mixing::total;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    double own = rule.own(agent);
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      if (!is_w) links_.push_back(rule.link(agent, link));
      if (own_from_diagonal) own -= rule.link(agent, link);
    }
    if (own_from_diagonal || mixing == Mixing::push) own_.push_back(own);
  }
}

}  // namespace edas
