#include "study/cases/damage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/topology/components.hpp"

namespace edas {
namespace {

/// Which links and agents are down for good before the run ends.
class Wreck {
 public:
  Wreck(const Graph& graph, const NetworkModel& network, Round rounds)
      : graph_(graph), network_(network), rounds_(rounds) {
    for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
      if (agent_is_dead(agent)) dead_agents.push_back(agent);
      for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
        const std::size_t sender = graph.sender[link];
        if (agent_is_dead(agent) || agent_is_dead(sender) || !link_is_dead(link)) continue;
        if (dead_link.empty()) dead_link = link_name(sender, agent);
        if (one_way_cut.empty() && !graph.directed && !link_is_dead(graph.link(agent, sender))) {
          one_way_cut = link_name(sender, agent);
        }
      }
    }
  }

  /// Of the living agents, over the living links.
  Components components() const {
    Topology left{.first_link = {0}, .directed = true};
    std::vector<std::uint32_t> numbers(graph_.agents());
    for (std::uint32_t agent = 0, living = 0; agent < graph_.agents(); ++agent) {
      if (!agent_is_dead(agent)) numbers[agent] = living++;
    }
    for (std::size_t agent = 0; agent < graph_.agents(); ++agent) {
      if (agent_is_dead(agent)) continue;
      for (auto link = graph_.first_link[agent]; link < graph_.first_link[agent + 1]; ++link) {
        const std::size_t sender = graph_.sender[link];
        if (!agent_is_dead(sender) && !link_is_dead(link)) left.sender.push_back(numbers[sender]);
      }
      left.first_link.push_back(static_cast<std::uint32_t>(left.sender.size()));
    }
    return find_components(left);
  }

  std::vector<std::size_t> dead_agents;
  std::string dead_link;    ///< the first between living agents, by name
  std::string one_way_cut;  ///< the first of those whose reverse lives

 private:
  bool agent_is_dead(std::size_t agent) const {
    return network_.agent(agent).dead_from() < rounds_;
  }
  bool link_is_dead(std::size_t link) const { return network_.link(link).dead_from() < rounds_; }

  const Graph& graph_;
  const NetworkModel& network_;
  Round rounds_;
};

std::string set_safe_expiry(const Graph& graph, const NetworkModel& network) {
  const Round expiry = network.safe_expiry(graph);
  if (network.clock() == nullptr) return fmt::format("Set network.expiry to {}.", expiry);
  return fmt::format("Set network.expiry_seconds to {:.6g}.",
                     expiry * network.time().shown_after(1));
}

/// Who is silent through the end of the run, for longer than a neighbour should be believed.
std::string silent_to_the_end(const Graph& graph, const NetworkModel& network, Round rounds) {
  const Round patience = network.safe_expiry(graph);
  const auto lasts = [&](const std::vector<Outage>& outages) {
    const std::optional<Outage> outage = outage_at(outages, rounds - 1);
    return outage && rounds - outage->from > patience;
  };
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    if (lasts(network.agent(agent).outages)) return fmt::format("agent {}", agent);
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      if (lasts(network.link(link).outages)) return link_name(graph.sender[link], agent);
    }
  }
  return "";
}

}  // namespace

std::vector<Obstacle> assess_damage(const Graph& graph, const NetworkModel& network, Round rounds) {
  if (network.ideal() || graph.links() == 0) return {};
  const Wreck wreck(graph, network, rounds);
  const std::size_t dead = wreck.dead_agents.size();
  const std::string who =
      dead == 0   ? wreck.dead_link + " is"
      : dead == 1 ? fmt::format("agent {} is", wreck.dead_agents[0])
                  : fmt::format("agent {} and {} more are", wreck.dead_agents[0], dead - 1);
  const bool damaged = dead > 0 || !wreck.dead_link.empty();
  if (network.policy() == NetworkSpec::Policy::wait) {
    if (!damaged) return {};
    return {
        {fmt::format("Since {} down for good, every agent will stall under the wait policy.", who),
         R"(Give the outage an end, or set network.policy to "stale" and use edas_robust.)"}};
  }

  std::vector<Obstacle> obstacles;
  if (dead > 0) {
    obstacles.push_back(
        {fmt::format("Since {} down for good, part of the cost drops out. The others can at best "
                     "reach their own optimum, while the error is still measured from x* and "
                     "counts the dead.",
                     who),
         "For an error that tends to 0, give the outage an end."});
  }
  if (damaged && dead < graph.agents()) {
    if (const Components components = wreck.components(); !components.connected()) {
      obstacles.push_back(
          {fmt::format("What is down for good splits the graph into {}, which cannot agree on x*.",
                       components.describe()),
           "Give an outage an end, or use a graph with more links."});
    }
  }
  if (!wreck.one_way_cut.empty()) {
    obstacles.push_back(
        {fmt::format("Since {} is down for good and its reverse is not, W is no longer symmetric, "
                     "and the agents settle away from x*.",
                     wreck.one_way_cut),
         "Cut it both ways, or leave it out of a directed graph and use gradient_push."});
  }
  if (const std::string silent = network.expiry() ? "" : silent_to_the_end(graph, network, rounds);
      !silent.empty()) {
    obstacles.push_back(
        {fmt::format("Since {} stays down to the end of the run, its last message is mixed in all "
                     "that time.",
                     silent),
         set_safe_expiry(graph, network)});
  }
  constexpr double noticeable = 1e-3;
  if (const auto expiry = network.expiry();
      expiry && *expiry < network.longest_gap(graph, noticeable) - 1) {
    obstacles.push_back(
        {fmt::format("An expiry of {} can drop living neighbours, at one end of a link and not the "
                     "other, which pulls the agents away from x*.",
                     network.time().length(*expiry)),
         set_safe_expiry(graph, network)});
  }
  return obstacles;
}

}  // namespace edas
