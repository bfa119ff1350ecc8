#include "engine/network/fates.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace edas::test {

std::int32_t Fates::draw(std::uint32_t for_purpose, std::size_t item, Round round,
                         std::uint32_t stream) const {
  const PhiloxBlock words =
      philox({static_cast<std::uint32_t>(item / 4), static_cast<std::uint32_t>(trial_),
              static_cast<std::uint32_t>(round), stream},
             derive_key(rig_.spec.seed, for_purpose));
  return static_cast<std::int32_t>(words[item % 4] % draw_range);
}

bool Fates::awake(std::size_t agent, Round round) const {
  const AgentFaults& faults = rig_.scenario.network->agent(agent);
  return round % faults.period == 0 && !outage_at(faults.outages, round) &&
         draw(purpose::activity, agent, round) < faults.awake_threshold;
}

bool Fates::in_burst(std::size_t link, Round round) {
  const LinkFaults& faults = rig_.scenario.network->link(link);
  std::vector<bool>& history = bursts_[link];
  for (auto k = static_cast<Round>(history.size()); k <= round; ++k) {
    const std::int32_t later = k > 0 && history.back() ? faults.burst_goes_on : faults.burst_begins;
    history.push_back(draw(purpose::burst, link, k) < (k == 0 ? faults.burst_at_start : later));
  }
  return history[round];
}

std::optional<Round> Fates::delay(std::size_t link, Round round, std::uint32_t stream) {
  const LinkFaults& faults = rig_.scenario.network->link(link);
  if (outage_at(faults.outages, round) || in_burst(link, round)) return std::nullopt;
  const std::int32_t value = draw(purpose::message_fate, link, round, stream);
  Round rounds = faults.delay.min;
  for (const std::int32_t threshold : faults.fates->thresholds()) {
    if (value < threshold) return rounds;
    ++rounds;
  }
  return std::nullopt;
}

std::vector<std::string> random_faulty_setting(std::uint64_t seed, const std::string& policy,
                                               bool directed) {
  Random random(seed, 99);
  const std::size_t n = 3 + random.below(6);
  std::string edges;
  std::string curvatures;
  for (std::size_t i = 0; i < n; ++i) {
    edges += fmt::format("{}[{},{}]", i == 0 ? "" : ",", i, (i + 1) % n);
    if (random.below(2) == 0)
      edges += fmt::format(",[{},{}]", i, (i + 1 + random.below(n - 1)) % n);
    curvatures += fmt::format("{}{}", i == 0 ? "" : ",", 0.5 + random.uniform());
  }
  const auto pick = [&](const std::vector<std::string>& choices) {
    return choices[random.below(choices.size())];
  };
  const std::vector<std::string> delays{
      "0", "2", R"({"type": "uniform", "min": 1, "max": 4})",
      R"({"type": "geometric", "mean": 1.5, "max": 11})",
      R"({"type": "lognormal", "median": 1, "sigma": 1, "max": 35})"};
  const std::vector<std::string> losses{"0", "0.3",
                                        R"({"type": "burst", "rate": 0.25, "length": 4})"};
  std::vector<std::string> settings{
      fmt::format("seed={}", seed),
      fmt::format(R"(graph={{"type": "edges", "directed": {}, "edges": [{}]}})", directed, edges),
      "problem.curvature=[" + curvatures + "]",
      "initial=0.4",
      "network.policy=" + policy,
      "network.delay=" + pick(delays),
      "network.loss=" + pick(losses),
      "network.activity=" + pick({"1", "0.7", R"({"1": 0.4})"}),
      "network.period=" + pick({"1", R"({"2": 3})"}),
      "network.outages=" + pick({R"([{"agent": 0, "from": 5, "until": 17}])",
                                 R"([{"link": [1, 2], "from": 0, "until": 9}])"})};
  if (random.below(2) == 0)
    settings.push_back(fmt::format("network.timeout={}", 1 + random.below(5)));
  if (random.below(2) == 0) {
    const std::string delay = pick(delays);
    settings.push_back(fmt::format(
        R"(network.links=[{{"link": [0, 1], "one_way": true, "delay": {}, "loss": {}}}])", delay,
        pick(losses)));
  }
  if (policy == "stale" && random.below(2) == 0) {
    settings.push_back(fmt::format("network.expiry={}", 1 + random.below(6)));
  }
  return settings;
}

}  // namespace edas::test
