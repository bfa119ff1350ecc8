#include "engine/network/stall.hpp"

#include <fmt/format.h>

namespace edas {
namespace {

/// Why a link delivers nothing up to the run's last round; empty when it can.
std::string why_dead(const LinkFaults& link, const AgentFaults& sender, Round rounds,
                     const TimeScale& time) {
  if (sender.activity == 0) return "is never awake";
  if (link.loss.rate == 1) return "has a link to it that loses every message";
  if (const auto outage = outage_at(sender.outages, rounds - 1)) {
    return fmt::format("is down from {} on", time.moment(outage->from));
  }
  if (const auto outage = outage_at(link.outages, rounds - 1)) {
    return fmt::format("has a link to it that is down from {} on", time.moment(outage->from));
  }
  return {};
}

}  // namespace

std::string describe_stall(const Graph& graph, const NetworkModel& network, Round rounds,
                           const MissingMessage& missing) {
  constexpr std::size_t most_named = 4;
  std::string text;
  std::size_t waits = 0;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      const std::optional<Round> iteration = missing(agent, link);
      if (!iteration) continue;
      const std::size_t sender = graph.sender[link];
      const std::string cause =
          why_dead(network.link(link), network.agent(sender), rounds, network.time());
      if (cause.empty() || ++waits > most_named) continue;
      text += fmt::format("{}agent {} waits in iteration {} for agent {}, which {}",
                          text.empty() ? "" : "; ", agent, *iteration, sender, cause);
    }
  }
  if (waits > most_named) text += fmt::format("; and {} more like these", waits - most_named);
  return text;
}

}  // namespace edas
