#pragma once

#include <vector>

#include "base/kernels/draws.hpp"
#include "engine/network/channels.hpp"

namespace edas {

/// When things happen in a batch: by the clock, or else by the faults that count rounds.
///
/// A clock's draws are addressed by an agent's own count of exchanges, never by the tick. Without a
/// clock they are the very draws of the other channels, and what happens in round r has the
/// instant r + 1.
class Timing {
 public:
  explicit Timing(const ChannelSetup& setup);

  /// The T of the stale policy.
  double mean_iteration() const { return mean_iteration_; }

  /// How long an exchange keeps an agent busy.
  struct Effort {
    Instant computing = 0;
    Instant sending = 0;

    Instant total() const { return computing + sending; }
  };
  /// `number` counts the agent's exchanges from 0.
  Effort effort(std::size_t agent, std::size_t lane, Round number, std::size_t listeners);

  void prefetch(std::size_t agent, std::size_t lane, Round iteration) const {
    if (compute_times_.empty()) return;
    __builtin_prefetch(&compute_times_[(agent * trials_ + lane) * lognormals_at_once +
                                       iteration % lognormals_at_once]);
  }

  /// The earliest start, from `from` on, at which the agent stays awake for `length`. An outage
  /// undoes the work that it interrupts.
  Instant first_start(std::size_t agent, std::size_t lane, Instant from, Instant length) const {
    return network_.has_sleep() ? start_around_sleep(agent, lane, from, length) : from;
  }
  /// The first instant, from `from` on, at which it can combine or resend.
  Instant first_awake(std::size_t agent, std::size_t lane, Instant from) const {
    if (clock_ != nullptr) return first_start(agent, lane, from, 0);
    return std::min(first_start(agent, lane, from - 1, 1) + 1, end_of_time);
  }

  /// Of the message `number`, after so many earlier attempts; `end_of_time` when it is lost. Only a
  /// link's sender may ask, and in the order of time.
  Instant arrival(std::size_t link, std::size_t lane, Instant sent, Round number,
                  std::uint32_t attempts) {
    const Instant known = sure_latencies_[link];
    return known >= 0 ? sent + known : drawn_arrival(link, lane, sent, number, attempts);
  }

  void transfer(Snapshot& snapshot);

 private:
  /// What a link in one trial remembers of its past.
  struct LinkState {
    Instant last_sent = -1;
    Instant settled_until = 0;  ///< `in_burst` holds up to here
    std::uint32_t sent_together = 0;
    std::uint32_t switches = 0;
    std::uint32_t in_burst = 0;
  };

  Instant start_around_sleep(std::size_t agent, std::size_t lane, Instant from,
                             Instant length) const;
  double compute_time(std::size_t agent, std::size_t lane, Round iteration);
  Instant drawn_arrival(std::size_t link, std::size_t lane, Instant sent, Round number,
                        std::uint32_t attempts);
  bool is_in_burst(std::size_t link, std::size_t lane, Instant sent);
  PhiloxBlock block(PhiloxKey key, std::size_t item, std::size_t lane, std::int64_t count,
                    std::uint32_t stream = 0) const;
  std::int32_t round_draw(PhiloxKey key, std::size_t item, std::size_t lane, Instant round,
                          std::uint32_t stream = 0) const;

  const NetworkModel& network_;
  const Clock* clock_;
  TimeScale time_;
  Instant horizon_;
  Workload work_;
  std::size_t trials_;
  std::uint32_t first_trial_;
  double mean_iteration_;
  PhiloxKey compute_key_;
  PhiloxKey fate_key_;
  PhiloxKey burst_key_;
  PhiloxKey activity_key_;
  std::vector<Instant> sure_latencies_;  ///< by link; -1 where a message's fate is not certain
  std::vector<LinkState> links_;         ///< by link and trial
  /// By agent and trial: lognormal compute times over their median, and which batch of iterations
  /// they are for.
  std::vector<float> compute_times_;
  std::vector<Round> batches_;
};

}  // namespace edas
