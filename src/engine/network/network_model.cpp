#include "engine/network/network_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>
#include <string>

#include "edas/error.hpp"
#include "engine/network/lookup.hpp"

namespace edas {
namespace {

constexpr Round widest_delay_range = 1'000'000;

std::int32_t threshold_of(double probability) {
  return static_cast<std::int32_t>(std::lround(std::clamp(probability, 0.0, 1.0) * draw_range));
}

/// P(delay <= rounds).
double cumulative(const DelaySpec& delay, Round rounds) {
  if (rounds >= delay.max) return 1;
  if (delay.type == DelaySpec::Type::geometric) {
    return 1 - std::pow(delay.mean / (1 + delay.mean), rounds + 1.0);
  }
  if (delay.type == DelaySpec::Type::lognormal) {
    const double distance = std::log((rounds + 0.5) / delay.median);
    if (delay.sigma == 0) return distance > 0 ? 1 : 0;
    return std::erfc(-distance / (delay.sigma * std::numbers::sqrt2)) / 2;
  }
  return (rounds - delay.min + 1.0) / (delay.max - delay.min + 1.0);
}

void require_tabulable(const DelaySpec& delay, const std::string& key) {
  if (delay.max - delay.min <= widest_delay_range) return;
  throw InputError(
      fmt::format("{}.delay: a random delay from {} to {} rounds has too many values "
                  "to hold in memory. Keep max within {} of min.",
                  key, delay.min, delay.max, widest_delay_range));
}

/// All that a link's thresholds depend on: its delay, and the chance of delivery outside bursts.
using Fates = std::pair<DelaySpec, double>;

Fates fates_of(const DelaySpec& delay, const LossSpec& loss) {
  return {delay, loss.burst_length > 0 ? 1 : 1 - loss.rate};
}

void tabulate_fates(LinkFaults& link) {
  const auto [delay, delivered] = fates_of(link.delay, link.loss);
  std::vector<std::int32_t> thresholds(static_cast<std::size_t>(delay.max - delay.min) + 1,
                                       threshold_of(delivered));
  link.mean_delay = delay.min;
  for (Round rounds = delay.min; rounds < delay.max; ++rounds) {
    const double by_then = cumulative(delay, rounds);
    if (by_then == 1) break;
    thresholds[static_cast<std::size_t>(rounds - delay.min)] = threshold_of(delivered * by_then);
    link.mean_delay += 1 - by_then;
  }
  link.fates = std::make_shared<const FateTable>(std::move(thresholds));
}

/// Links with the same fates share one table.
void derive_thresholds(std::vector<LinkFaults>& links) {
  std::map<Fates, const LinkFaults*> first_with;
  for (LinkFaults& link : links) {
    const LinkFaults* first =
        first_with.emplace(fates_of(link.delay, link.loss), &link).first->second;
    if (first == &link) {
      tabulate_fates(link);
    } else {
      link.fates = first->fates;
      link.mean_delay = first->mean_delay;
    }
    const double rate = link.loss.rate;
    const double burst_length = link.loss.burst_length;
    if (burst_length == 0) continue;
    // A two-state chain, started in its long-run distribution.
    link.burst_at_start = threshold_of(rate);
    link.burst_begins = threshold_of(rate / (burst_length * (1 - rate)));
    link.burst_goes_on = threshold_of(1 - 1 / burst_length);
  }
}

bool agents_differ(const NetworkSpec& spec) {
  const auto varies = [](const PerAgentSpec& value) { return value.each || !value.some.empty(); };
  const auto of_agent = [](const OutageSpec& outage) { return outage.agent.has_value(); };
  return varies(spec.activity) || varies(spec.period) ||
         std::ranges::any_of(spec.outages, of_agent);
}

Round start_of_last_outage(const std::vector<Outage>& outages) {
  Round first = never;
  for (const Outage& outage : outages) {
    if (outage.until == never) first = std::min(first, outage.from);
  }
  return first;
}

/// The tries after which a run of failures, each as likely as `failure`, has only this chance.
double tries_until(double chance, double failure) {
  return failure > 0 ? std::ceil(std::log(chance) / std::log(failure)) : 1;
}

}  // namespace

std::string link_name(std::size_t sender, std::size_t receiver) {
  return fmt::format("the link from agent {} to agent {}", sender, receiver);
}

Round LinkFaults::dead_from() const { return loss.rate == 1 ? 0 : start_of_last_outage(outages); }
Round AgentFaults::dead_from() const { return activity == 0 ? 0 : start_of_last_outage(outages); }

std::optional<Outage> outage_at(const std::vector<Outage>& outages, Round round) {
  std::optional<Outage> found;
  for (const Outage& outage : outages) {
    const bool covers = outage.from <= round && round < outage.until;
    if (covers && (!found || outage.until > found->until)) found = outage;
  }
  return found;
}

NetworkModel::NetworkModel(const NetworkSpec& spec, const Graph& graph, Timekeeping time)
    : policy_(spec.policy), time_(std::move(time)) {
  resolve_agents(spec, graph);
  resolve_links(spec, graph);
  for (AgentFaults& agent : agents_) {
    agent.awake_threshold = threshold_of(agent.activity);
    has_random_sleep_ |= agent.activity < 1;
    has_sleep_ |= agent.activity < 1 || agent.period > 1 || !agent.outages.empty();
  }
  ideal_ = !has_sleep_ && clock() == nullptr;
  const bool default_in_use = link_entry_.empty() || links_.size() <= graph.links();
  bool has_dead_link = false;
  min_delay_ = links_.back().delay.min;
  for (std::size_t entry = default_in_use ? 0 : 1; entry < links_.size(); ++entry) {
    const LinkFaults& link = links_[entry];
    min_delay_ = std::min(min_delay_, link.delay.min);
    max_delay_ = std::max(max_delay_, link.delay.max);
    has_bursts_ |= link.loss.burst_length > 0;
    cuts_links_ |= has_bursts_ || !link.outages.empty();
    has_dead_link |= link.dead_from() != never;
    worst_loss_ = std::max(worst_loss_, link.loss.rate);
    ideal_ &= link.delay.max == 0 && link.loss.rate == 0 && link.outages.empty();
  }
  const Instant tick = time_.scale.tick;
  timeout_ = tick * std::min<Instant>(spec.timeout.value_or(max_delay_ + 1),
                                      time_.scale.horizon / tick + 1);
  if (clock() != nullptr && !spec.timeout) {
    constexpr double needless_resends = 1e-3;
    timeout_ = time_.scale.instants(spec.timeout_seconds.value_or(
        clock()->longest_latency(needless_resends) + clock()->mean_gradient()));
  }
  if (ideal_ || policy_ == NetworkSpec::Policy::wait) return;
  const auto dies = [](const AgentFaults& faults) { return faults.dead_from() != never; };
  expiry_ = spec.expiry;
  if (!expiry_ && (has_dead_link || std::ranges::any_of(agents_, dies)))
    expiry_ = safe_expiry(graph);
  if (expiry_) patience_ = time_.scale.after(*expiry_);
  if (spec.expiry_seconds) patience_ = time_.scale.instants(*spec.expiry_seconds);
}

double NetworkModel::bytes(const NetworkSpec& spec, double agents, double links) {
  std::set<Fates> tables{fates_of(spec.delay, spec.loss)};
  for (const LinkSpec& link : spec.links) {
    tables.insert(fates_of(link.delay.value_or(spec.delay), link.loss.value_or(spec.loss)));
  }
  double total = 0;
  for (const auto& [delay, delivered] : tables) {
    const double thresholds = 1.0 + std::min(delay.max - delay.min, widest_delay_range);
    total += sizeof(std::int32_t) * thresholds + FateTable::index_bytes(thresholds);
  }
  if (agents_differ(spec)) total += agents * sizeof(AgentFaults);
  const auto entries = static_cast<double>(spec.links.size() + spec.outages.size());
  return entries == 0 ? total
                      : total + links * sizeof(std::uint32_t) + 2 * entries * sizeof(LinkFaults);
}

Round NetworkModel::longest_gap(const Graph& graph, double chance) const {
  double longest = 1;
  for (std::size_t index = 0; index < graph.links(); ++index) {
    const AgentFaults& sender = agent(graph.sender[index]);
    const DelaySpec& delay = link(index).delay;
    const double rate = link(index).loss.rate;
    const double burst_length = link(index).loss.burst_length;
    const double failure = 1 - sender.activity * (1 - rate) * graph.presence_of(index);
    if (failure == 1) continue;
    const double burst =
        rate > 0 && burst_length > 0 ? tries_until(chance, 1 - 1 / burst_length) : 0;
    const double tries = tries_until(chance, failure);
    double gap = delay.max - delay.min + sender.period * tries;
    if (const Clock* timed = clock()) {
      const std::size_t from = graph.sender[index];
      const double seconds =
          (tries - 1) * timed->mean_iteration(from, time_.heaviest) +
          timed->iteration(from, time_.heaviest, timed->compute().longest(chance)) +
          timed->latency(index).longest(chance) - timed->latency(index).min;
      gap = std::ceil(seconds / time_.scale.shown_after(1));
    }
    longest = std::max(longest, gap + burst);
  }
  return static_cast<Round>(std::min<double>(longest, never));
}

Round NetworkModel::safe_expiry(const Graph& graph) const {
  constexpr double fewest_iterations = 20;
  constexpr double negligible = 1e-9;
  const double shortest =
      std::min<double>(fewest_iterations * time_.scale.rounds_per_gradient, never);
  return std::max(static_cast<Round>(std::round(shortest)), longest_gap(graph, negligible));
}

void NetworkModel::resolve_agents(const NetworkSpec& spec, const Graph& graph) {
  if (!agents_differ(spec)) {
    agents_ = {{spec.activity.all, static_cast<Round>(spec.period.all)}};
    return;
  }
  const std::vector<double> activity = values_per_agent(spec.activity, graph, "network.activity");
  const std::vector<double> period = values_per_agent(spec.period, graph, "network.period");
  agents_.reserve(graph.agents());
  for (std::size_t i = 0; i < graph.agents(); ++i) {
    agents_.push_back({activity[i], static_cast<Round>(period[i])});
  }
  for (std::size_t i = 0; i < spec.outages.size(); ++i) {
    const OutageSpec& outage = spec.outages[i];
    if (!outage.agent) continue;
    require_agent(*outage.agent, graph, fmt::format("network.outages.{}.agent", i));
    agents_[*outage.agent].outages.push_back({outage.from, outage.until});
  }
}

void NetworkModel::resolve_links(const NetworkSpec& spec, const Graph& graph) {
  links_ = {{spec.delay, spec.loss}};
  require_tabulable(spec.delay, "network");
  const auto own_entry = [&](std::size_t link) -> LinkFaults& {
    link_entry_.resize(graph.links());
    if (link_entry_[link] == 0) {
      link_entry_[link] = static_cast<std::uint32_t>(links_.size());
      links_.push_back(links_[0]);
    }
    return links_[link_entry_[link]];
  };
  for (std::size_t i = 0; i < spec.links.size(); ++i) {
    const LinkSpec& given = spec.links[i];
    const std::string key = fmt::format("network.links.{}", i);
    for (const std::size_t link : links_between(given.link, given.one_way, graph, key + ".link")) {
      LinkFaults& faults = own_entry(link);
      faults.delay = given.delay.value_or(faults.delay);
      faults.loss = given.loss.value_or(faults.loss);
      require_tabulable(faults.delay, key);
    }
  }
  for (std::size_t i = 0; i < spec.outages.size(); ++i) {
    const OutageSpec& outage = spec.outages[i];
    if (outage.agent) continue;
    const std::string key = fmt::format("network.outages.{}.link", i);
    for (const std::size_t link : links_between(outage.link, outage.one_way, graph, key)) {
      own_entry(link).outages.push_back({outage.from, outage.until});
    }
  }
  derive_thresholds(links_);
}

double NetworkModel::staleness(const Graph& graph, const Workload& work) const {
  if (ideal_ || policy_ == NetworkSpec::Policy::wait) return 0;
  const Clock* timed = clock();
  const double unit = timed != nullptr ? timed->mean_iteration(work) : 1;
  const double round = time_.scale.shown_after(1) / unit;
  const bool in_step = timed == nullptr || timed->keeps_step(work);
  double worst = 0;
  for (std::size_t index = 0; index < graph.links(); ++index) {
    const AgentFaults& sender = agent(graph.sender[index]);
    const double rate = link(index).loss.rate;
    const double burst_length = link(index).loss.burst_length;
    const double delivered = sender.activity / sender.period * (1 - rate);
    // A link that never delivers is an outage for good, and outages do not count.
    if (delivered == 0) continue;
    const double delay =
        timed != nullptr ? timed->latency(index).mean() / unit : link(index).mean_delay;
    const double pace =
        timed != nullptr ? timed->mean_iteration(graph.sender[index], work) / unit : 1;
    // Only a message that arrives at once from an agent that is in step is used at the age of 0.
    const double gap = timed == nullptr || (in_step && delay == 0) ? 1 - delivered : 1;
    // Losses that come in bursts leave older messages than independent ones at the same rate.
    const double burst_age = std::max(0.0, rate * burst_length * round - pace * rate / (1 - rate));
    worst = std::max(worst, delay + pace * gap / delivered + burst_age);
  }
  return worst;
}

}  // namespace edas
