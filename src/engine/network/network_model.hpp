#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/network/clock.hpp"
#include "engine/network/fate_table.hpp"
#include "parts/graph/graph.hpp"

namespace edas {

/// The rounds from <= k < until.
struct Outage {
  Round from = 0;
  Round until = never;
};

/// The one that covers `round` and ends last, if any.
std::optional<Outage> outage_at(const std::vector<Outage>& outages, Round round);

/// "the link from agent 0 to agent 1"
std::string link_name(std::size_t sender, std::size_t receiver);

struct LinkFaults {
  DelaySpec delay{};
  LossSpec loss{};
  std::vector<Outage> outages{};

  std::shared_ptr<const FateTable> fates{};
  double mean_delay = 0;

  /// A burst is on in a round when that round's draw is below the threshold that applies.
  std::int32_t burst_at_start = 0;
  std::int32_t burst_begins = 0;
  std::int32_t burst_goes_on = 0;

  /// The round from which it is down for good, or `never`.
  Round dead_from() const;
};

struct AgentFaults {
  double activity = 1;
  Round period = 1;
  std::vector<Outage> outages{};

  /// The agent is awake when its draw is below this.
  std::int32_t awake_threshold = draw_range;

  /// The round from which it is down for good, or `never`.
  Round dead_from() const;
};

/// A case's clock, once its tick is chosen.
struct Timekeeping {
  std::shared_ptr<const Clock> clock{};  ///< null when time passes in rounds
  TimeScale scale{};
  Workload heaviest{};  ///< of the case's algorithms, which all wait as long for a silent neighbour
};

/// The `network` section, resolved against a graph.
class NetworkModel {
 public:
  /// Throws InputError for an agent or link that is not in the graph, or a list of the wrong
  /// length.
  NetworkModel(const NetworkSpec& spec, const Graph& graph, Timekeeping time = {});

  static double bytes(const NetworkSpec& spec, double agents, double links);

  /// True when there is no clock, and nothing is ever delayed, lost or asleep, whatever the policy.
  bool ideal() const { return ideal_; }
  /// Whether every agent acts in every round.
  bool lets_all_act() const {
    return ideal_ || (policy_ == NetworkSpec::Policy::stale && !has_sleep_ && clock() == nullptr);
  }
  /// The mean age of what an agent holds on its worst link; 0 under the wait policy. It is in
  /// rounds or, with a clock, in the mean iterations of an algorithm with this workload.
  double staleness(const Graph& graph, const Workload& work = {}) const;

  const Clock* clock() const { return time_.clock.get(); }
  const TimeScale& time() const { return time_.scale; }

  NetworkSpec::Policy policy() const { return policy_; }
  Round min_delay() const { return min_delay_; }
  Round max_delay() const { return max_delay_; }
  Instant timeout() const { return timeout_; }
  /// Under the stale policy, the rounds of silence after which a neighbour counts as gone.
  std::optional<Round> expiry() const { return expiry_; }
  /// The same without rounding to ticks, and `end_of_time` when nothing expires.
  Instant patience() const { return patience_; }
  /// The longest gap between two arrivals on a link that the delays, losses and sleep leave, but
  /// for this chance. Outages do not count.
  Round longest_gap(const Graph& graph, double chance) const;
  /// An expiry that they almost never reach.
  Round safe_expiry(const Graph& graph) const;
  /// Whether what becomes of a message can depend on when it leaves: by a burst or an outage.
  bool cuts_links() const { return cuts_links_; }
  /// Whether every agent is always awake, and every attempt to send has the same chance.
  bool is_always_up() const { return !has_sleep_ && !cuts_links_; }
  double worst_loss() const { return worst_loss_; }
  bool has_bursts() const { return has_bursts_; }
  bool has_sleep() const { return has_sleep_; }
  bool has_random_sleep() const { return has_random_sleep_; }

  /// By the graph's link number.
  const LinkFaults& link(std::size_t index) const {
    return links_[link_entry_.empty() ? 0 : link_entry_[index]];
  }
  const AgentFaults& agent(std::size_t index) const {
    return agents_[agents_.size() == 1 ? 0 : index];
  }
  /// The end of the run of links from `first` that share their faults, but at most `end`.
  std::size_t end_of_like_links(std::size_t first, std::size_t end) const {
    if (link_entry_.empty()) return end;
    std::size_t link = first + 1;
    while (link < end && link_entry_[link] == link_entry_[first]) ++link;
    return link;
  }
  bool has_like_agents() const { return agents_.size() == 1; }

 private:
  void resolve_agents(const NetworkSpec& spec, const Graph& graph);
  void resolve_links(const NetworkSpec& spec, const Graph& graph);

  NetworkSpec::Policy policy_;
  Timekeeping time_;
  /// The first entry serves every link that has none of its own.
  std::vector<LinkFaults> links_;
  std::vector<std::uint32_t> link_entry_;
  /// One for all agents, or one each.
  std::vector<AgentFaults> agents_;

  bool ideal_ = true;
  bool has_bursts_ = false;
  bool cuts_links_ = false;
  double worst_loss_ = 0;
  bool has_sleep_ = false;
  bool has_random_sleep_ = false;
  Round min_delay_ = 0;
  Round max_delay_ = 0;
  Instant timeout_ = 1;
  std::optional<Round> expiry_{};
  Instant patience_ = end_of_time;
};

}  // namespace edas
