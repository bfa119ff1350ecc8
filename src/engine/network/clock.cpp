#include "engine/network/clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "edas/error.hpp"
#include "engine/network/lookup.hpp"
#include "files/text/cells.hpp"

namespace edas {
namespace {

/// Never 0 or 1.
double open_uniform(std::uint32_t word) { return (word + 0.5) * 0x1p-32; }

void require_known_latency(const std::vector<Duration>& latencies, const Graph& graph) {
  const auto name = [&](std::size_t agent) {
    return graph.names.empty() ? std::to_string(agent) : quote_cell(graph.names[agent]);
  };
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      if (latencies[link].min >= 0) continue;
      throw InputError(fmt::format(
          "clock.latency: the graph's file gives {} length for the link from {} to {}. Complete "
          R"(the file, or add {{"link": [{}, {}], "latency": SECONDS}} to network.links.)",
          latencies[link].min < 0 ? "a negative" : "no", name(graph.sender[link]), name(agent),
          graph.sender[link], agent));
    }
  }
}

std::vector<Duration> latencies_of(const ClockSpec& spec, const NetworkSpec& network,
                                   const Graph& graph) {
  const auto has_own = [](const LinkSpec& link) { return link.latency.has_value(); };
  const bool from_file = spec.seconds_per_length > 0 && graph.links() > 0;
  if (!from_file && std::ranges::none_of(network.links, has_own)) return {{spec.latency}};
  if (from_file && graph.length.empty()) {
    throw InputError(
        "clock.latency: this kind of latency is read from a graph's file, but the graph has none. "
        R"(Use the graph type "file", or give the latency in seconds.)");
  }
  std::vector<Duration> latencies(graph.links(), {spec.latency});
  for (std::size_t link = 0; from_file && link < graph.links(); ++link) {
    latencies[link].min = latencies[link].max = spec.seconds_per_length * graph.length[link];
  }
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    const LinkSpec& given = network.links[i];
    const std::string key = fmt::format("network.links.{}.link", i);
    for (const std::size_t link : links_between(given.link, given.one_way, graph, key)) {
      if (given.latency) latencies[link] = {*given.latency};
    }
  }
  require_known_latency(latencies, graph);
  return latencies;
}

}  // namespace

double Duration::mean() const {
  return type == Type::uniform ? (min + max) / 2 : scale * std::exp(sigma * sigma / 2);
}

double Duration::median() const {
  if (type == Type::uniform) return mean();
  return type == Type::exponential ? scale * std::numbers::ln2 : scale;
}

double Duration::seldom_below() const {
  constexpr double chance = 0.025;
  constexpr double deviations = 1.96;
  if (type == Type::uniform) return min + chance * (max - min);
  return scale * (type == Type::exponential ? chance : std::exp(-deviations * sigma));
}

double Duration::longest(double chance) const {
  if (type == Type::uniform) return max;
  if (type == Type::exponential) return -scale * std::log(chance);
  // A normal number passes z with a chance below exp(-z^2 / 2) / 2.
  return scale * std::exp(sigma * std::sqrt(-2 * std::log(2 * chance)));
}

double Duration::draw(std::uint32_t first, std::uint32_t second) const {
  const double uniform = open_uniform(first);
  if (type == Type::uniform) return min + (max - min) * uniform;
  if (type == Type::exponential) return -scale * std::log(uniform);
  // Box and Muller's normal number. Single precision is ample for its angle, and much quicker.
  const float cosine = std::cos(static_cast<float>(std::numbers::pi * open_uniform(second)));
  return scale * std::exp(sigma * std::sqrt(-2 * std::log(uniform)) * static_cast<double>(cosine));
}

Clock::Clock(const ClockSpec& spec, const NetworkSpec& network, const Graph& graph)
    : compute_{spec.compute},
      speed_(values_per_agent(spec.speed, graph, "clock.speed")),
      bandwidth_(values_per_agent(spec.bandwidth, graph, "clock.bandwidth")),
      mean_listeners_(graph.agents()),
      latencies_(latencies_of(spec, network, graph)),
      listeners_vary_(graph.sample.type != SampleSpec::Type::whole) {
  for (std::size_t link = 0; link < graph.links(); ++link) {
    mean_listeners_[graph.sender[link]] += graph.presence_of(link);
  }
  for (const Graph& phase : graph.phases) {
    std::vector<std::size_t> listeners(graph.agents());
    for (const std::uint32_t sender : phase.sender) ++listeners[sender];
    listeners_vary_ |= std::ranges::min(listeners) != std::ranges::max(listeners) ||
                       phase.links() != graph.phases.front().links();
  }
}

double Clock::longest_latency(double chance) const {
  double longest = 0;
  for (const Duration& latency : latencies_) longest = std::max(longest, latency.longest(chance));
  return longest;
}

bool Clock::limits_bandwidth() const { return std::isfinite(std::ranges::min(bandwidth_)); }

double Clock::iteration(std::size_t agent, const Workload& work, double compute) const {
  double seconds = 0;
  for (int exchange = 0; exchange < work.exchanges; ++exchange) {
    seconds += computing(agent, work, exchange, compute) +
               sending(agent, work, exchange, mean_listeners_[agent]);
  }
  return seconds;
}

double Clock::mean_iteration(const Workload& work) const {
  // Measuring from the first agent gives equal agents exactly their own time.
  const double first = mean_iteration(0, work);
  double excess = 0;
  for (std::size_t agent = 1; agent < agents(); ++agent) {
    excess += mean_iteration(agent, work) - first;
  }
  return first + excess / static_cast<double>(agents());
}

std::size_t Clock::odd_one_out(const Workload& work) const {
  // The mean listeners of a matching are counted, and so are a little off.
  const double tolerance = listeners_vary_ && limits_bandwidth() ? 0.02 : 1e-12;
  const double first = mean_iteration(0, work);
  for (std::size_t agent = 1; agent < agents(); ++agent) {
    if (std::abs(mean_iteration(agent, work) - first) > tolerance * first) return agent;
  }
  return 0;
}

bool Clock::keeps_step(const Workload& work) const {
  return !compute_.is_random() && !(listeners_vary_ && limits_bandwidth()) &&
         odd_one_out(work) == 0;
}

}  // namespace edas
