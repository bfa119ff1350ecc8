#include "engine/mixing/stencils.hpp"

namespace edas {
namespace {

/// Whether an agent's row is that of the agent before it, shifted by one.
bool continues_run(const Graph& graph, const MixingRule& rule, std::size_t agent) {
  const std::size_t degree = graph.senders_to(agent).size();
  if (degree != graph.senders_to(agent - 1).size() || rule.own(agent) != rule.own(agent - 1))
    return false;
  for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
    if (graph.sender[link] != graph.sender[link - degree] + 1 ||
        rule.link(agent, link) != rule.link(agent - 1, link - degree))
      return false;
  }
  return true;
}

}  // namespace

std::size_t Stencils::count_runs(const Graph& graph, const MixingRule& rule) {
  std::size_t runs = 1;
  for (std::size_t agent = 1; agent < graph.agents(); ++agent)
    runs += continues_run(graph, rule, agent) ? 0 : 1;
  return runs;
}

Stencils::Stencils(const Graph& graph, std::size_t stride, std::size_t group_size, Mixing mixing)
    : group_size_(group_size) {
  const MixingRule rule(graph, mixing);
  by_differences_ = rule.by_differences();
  for (std::size_t agent = 0, next_group = 0; agent < graph.agents(); ++agent) {
    const bool opens_group = agent == next_group;
    if (opens_group) {
      starts_.push_back({runs_.size(), taps_.size()});
      next_group += group_size_;
    }
    if (opens_group || !continues_run(graph, rule, agent)) {
      runs_.push_back({0, graph.senders_to(agent).size(), rule.own(agent)});
      for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
        const auto offset = static_cast<std::ptrdiff_t>((graph.sender[link] - agent) * stride);
        taps_.push_back({offset, rule.link(agent, link)});
      }
    }
    runs_.back().numbers += stride;
  }
  starts_.push_back({runs_.size(), taps_.size()});
}

void Stencils::mix(AgentRange group, const double* own, double* out) const {
  const Start& start = starts_[group.first / group_size_];
  const Start& end = starts_[group.first / group_size_ + 1];
  mix_stencils({runs_.data() + start.run, end.run - start.run}, taps_.data() + start.tap,
               by_differences_, own, out);
}

}  // namespace edas
