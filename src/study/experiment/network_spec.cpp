#include <fmt/format.h>

#include "study/experiment/case_spec.hpp"

namespace edas::config {
namespace {

DelaySpec delay_spec(const Section& section) {
  const Value& delay = section.value;
  const Value& constant = delay.is_number() ? delay : delay["value"];
  DelaySpec spec;
  spec.min = number_or(delay["min"], number_or(constant, 0));
  spec.max = number_or(delay["max"], spec.min);
  spec.mean = number_or(delay["mean"], spec.mean);
  spec.median = number_or(delay["median"], spec.median);
  spec.sigma = number_or(delay["sigma"], spec.sigma);
  if (delay["type"].text() == "geometric") spec.type = DelaySpec::Type::geometric;
  if (delay["type"].text() == "lognormal") spec.type = DelaySpec::Type::lognormal;
  if (spec.min > spec.max) {
    section["max"].fail(fmt::format("it must be at least min, {}, not {}.", spec.min, spec.max));
  }
  return spec;
}

DurationSpec duration_spec(const Section& section) {
  const Value& duration = section.value;
  const Value& constant = duration.is_number() ? duration : duration["value"];
  DurationSpec spec;
  spec.min = number_or(duration["min"], number_or(constant, 0.0));
  spec.max = number_or(duration["max"], spec.min);
  spec.scale = number_or(duration["mean"], number_or(duration["median"], 0.0));
  spec.sigma = number_or(duration["sigma"], 0.0);
  if (duration.has("mean")) spec.type = DurationSpec::Type::exponential;
  if (spec.sigma > 0) spec.type = DurationSpec::Type::lognormal;
  if (duration.has("median") && spec.sigma == 0) spec.min = spec.max = spec.scale;
  if (spec.min > spec.max) {
    section["max"].fail(fmt::format("it must be at least min, {}, not {}.", spec.min, spec.max));
  }
  return spec;
}

void require_clock(const Section& key, bool has_clock) {
  if (has_clock) return;
  key.fail(R"(a time in seconds needs a clock. Add one, such as "clock": {"compute": 0.02}, or )"
           "count in rounds.");
}

/// `usual` is the key's default, which every filled-in experiment states.
void refuse_with_clock(const Section& key, const Value& usual, std::string_view instead) {
  if (!key || key.value == usual) return;
  key.fail(
      fmt::format("it counts rounds, which the clock replaces. Remove it, and set {}.", instead));
}

LossSpec loss_spec(const Section& loss, bool has_clock) {
  if (loss.value.is_number()) return {loss.value.number(), 0};
  if (const auto seconds = seconds_of(loss["length_seconds"], has_clock)) {
    if (loss.value["rate"].number() < 1) return {loss.value["rate"].number(), 0, seconds};
    loss["rate"].fail("bursts that end cannot lose every message. Use a rate below 1.");
  }
  const LossSpec spec{loss.value["rate"].number(), loss.value["length"].number()};
  const double highest = spec.burst_length / (spec.burst_length + 1);
  if (spec.rate > highest) {
    loss["rate"].fail(fmt::format(
        "bursts of mean length {} lose at most {} of the messages, not {}, since a round without "
        "loss parts them. Lower the rate or raise the length.",
        spec.burst_length, highest, spec.rate));
  }
  return spec;
}

PerAgentSpec per_agent_spec(const Section& section, const AgentCount& count,
                            PerAgentSpec spec = {}) {
  if (section.value.is_number()) spec.all = section.value.number();
  if (section.value.is_list()) {
    count.check_one_each(section);
    spec.each = numbers_of(section.value);
  }
  for (const auto& [name, value] : section.value.members()) {
    if (const auto agent = as_index(name)) {
      count.check_exists({value, dotted(section.key, name)}, *agent);
      spec.some.emplace_back(static_cast<std::uint32_t>(*agent), value.number());
    } else {
      spec.all = value.number();
    }
  }
  return spec;
}

std::uint32_t agent_of(const Section& section, const AgentCount& count) {
  const auto agent = static_cast<std::uint32_t>(section.value.number());
  count.check_exists(section, agent);
  return agent;
}

AgentPair link_of(const Section& link, const AgentCount& count) {
  const AgentPair pair{agent_of(link.item(0), count), agent_of(link.item(1), count)};
  if (pair[0] == pair[1]) {
    link.fail(fmt::format("it must join two different agents, not {}.", shown(link.value)));
  }
  return pair;
}

LinkSpec link_spec(const Section& link, const AgentCount& count, bool has_clock) {
  LinkSpec spec{link_of(link["link"], count), link.value["one_way"].flag()};
  if (link["delay"]) spec.delay = delay_spec(link["delay"]);
  if (link["loss"]) spec.loss = loss_spec(link["loss"], has_clock);
  if (has_clock) refuse_with_clock(link["delay"], {}, "the link's latency");
  if (link["latency"]) {
    require_clock(link["latency"], has_clock);
    spec.latency = duration_spec(link["latency"]);
  }
  return spec;
}

OutageSpec outage_spec(const Section& outage, const AgentCount& count, bool has_clock) {
  OutageSpec spec;
  spec.one_way = outage.value["one_way"].flag();
  if (outage["agent"]) {
    spec.agent = agent_of(outage["agent"], count);
    if (spec.one_way) outage["one_way"].fail("it applies to a link, not an agent. Remove it.");
  } else {
    spec.link = link_of(outage["link"], count);
  }
  spec.from = number_or(outage.value["from"], spec.from);
  spec.until = number_or(outage.value["until"], spec.until);
  if (spec.until <= spec.from) {
    outage["until"].fail(
        fmt::format("it must be later than from, {}, not {}.", spec.from, spec.until));
  }
  spec.from_seconds =
      seconds_of(outage["from_seconds"], has_clock, spec.from > 0 ? outage["from"] : Section());
  spec.until_seconds = seconds_of(outage["until_seconds"], has_clock, outage["until"]);
  if (const double from = spec.from_seconds.value_or(0);
      spec.until_seconds && *spec.until_seconds <= from) {
    outage["until_seconds"].fail(
        fmt::format("it must be later than from_seconds, {}, not {}.", from, *spec.until_seconds));
  }
  return spec;
}

}  // namespace

std::optional<double> seconds_of(const Section& key, bool has_clock, const Section& twin) {
  if (!key) return std::nullopt;
  require_clock(key, has_clock);
  if (twin) key.fail(fmt::format("{} gives the same in rounds. Keep one of the two.", twin.key));
  return key.value.number();
}

ClockSpec clock_spec(const Section& clock, const AgentCount& count) {
  constexpr double seconds_per_kilometre = 1 / 200e3;  // of light in glass
  ClockSpec spec;
  spec.compute = duration_spec(clock["compute"]);
  spec.speed = per_agent_spec(clock["speed"], count);
  spec.latency = duration_spec(clock["latency"]);
  spec.seconds_per_length = length_spec(clock).geographic
                                ? seconds_per_kilometre
                                : number_or(clock.value["latency"]["scale"], 0.0);
  spec.bandwidth = per_agent_spec(clock["bandwidth"], count, spec.bandwidth);
  spec.tick = seconds_of(clock["tick"], true);
  return spec;
}

LengthSpec length_spec(const Section& clock) {
  const Value& latency = clock.value["latency"];
  return {latency["name"].text(), latency["type"].text() == "geographic"};
}

NetworkSpec network_spec(const Section& network, const AgentCount& count, bool has_clock) {
  if (has_clock) {
    refuse_with_clock(network["delay"], 0, "clock.latency");
    refuse_with_clock(network["period"], 1, "clock.speed");
    refuse_with_clock(network["activity"], 1, "clock.compute to a distribution");
  }
  NetworkSpec spec;
  if (network.value["policy"].text() == "stale") spec.policy = NetworkSpec::Policy::stale;
  spec.delay = delay_spec(network["delay"]);
  spec.loss = loss_spec(network["loss"], has_clock);
  spec.activity = per_agent_spec(network["activity"], count);
  spec.period = per_agent_spec(network["period"], count);
  const Section links = network["links"];
  for (std::size_t i = 0; i < links.size(); ++i) {
    spec.links.push_back(link_spec(links.item(i), count, has_clock));
  }
  const Section outages = network["outages"];
  for (std::size_t i = 0; i < outages.size(); ++i) {
    spec.outages.push_back(outage_spec(outages.item(i), count, has_clock));
  }
  if (network["timeout"]) spec.timeout = static_cast<Round>(network.value["timeout"].number());
  if (network["expiry"]) spec.expiry = static_cast<Round>(network.value["expiry"].number());
  spec.timeout_seconds = seconds_of(network["timeout_seconds"], has_clock, network["timeout"]);
  spec.expiry_seconds = seconds_of(network["expiry_seconds"], has_clock, network["expiry"]);
  return spec;
}

}  // namespace edas::config
