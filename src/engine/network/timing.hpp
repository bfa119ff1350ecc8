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
  /// The seconds of one gradient at speed 1, for each of these cells in its iteration, which is
  /// listed by cell. Without a clock they mean nothing.
  const double* compute_times(std::span<const std::uint32_t> cells, const Round* iterations,
                              Scratch& scratch);
  /// The same for all cells of some agents, in one iteration.
  const double* compute_times(AgentRange agents, Round iteration, Scratch& scratch);
  Effort effort(std::size_t agent, int exchange, double compute, std::size_t listeners) const {
    if (clock_ == nullptr) return {1, 0};
    Effort effort{time_.instants(clock_->computing(agent, work_, exchange, compute))};
    if (limits_bandwidth_)
      effort.sending =
          time_.instants(clock_->sending(agent, work_, exchange, static_cast<double>(listeners)));
    return effort;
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

  /// With a clock: the seconds that the first attempt takes, for each entry (link, trial, the
  /// sender's count of exchanges). It is infinite if chance loses it.
  double* latencies(const DrawList& list, Scratch& scratch) const;
  /// The same in instants, up to `end_of_time`. Without a clock they mean nothing.
  const Instant* first_journeys(const DrawList& list, Scratch& scratch) const;
  /// The arrival of a first attempt whose journey would end then; `end_of_time` when it is lost.
  /// Here and below, a link must be asked in the order of time.
  Instant first_arrival(std::size_t link, std::size_t lane, Instant sent, Instant end_of_journey) {
    if (clock_ == nullptr) return arrival(link, lane, sent, 0, 0);
    return network_.cuts_links() && is_cut(link, lane, sent)
               ? end_of_time
               : std::min(end_of_journey, end_of_time);
  }
  /// The same for one message, after so many earlier attempts.
  Instant arrival(std::size_t link, std::size_t lane, Instant sent, Round number,
                  std::uint32_t attempts);
  /// When a message that last left at `last` leaves again, or `end_of_time` if it arrives before.
  Instant next_attempt(std::size_t sender, std::size_t lane, Instant last, Instant arrives) const {
    const Instant overdue = last + network_.timeout();
    const Instant again = overdue <= arrives ? first_awake(sender, lane, overdue) : end_of_time;
    return again <= arrives ? again : end_of_time;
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
  const double* drawn_compute_times(const DrawList& list, Scratch& scratch) const;
  void draw_batch(std::uint32_t cell, std::uint32_t batch);
  bool is_cut(std::size_t link, std::size_t lane, Instant sent);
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
  bool limits_bandwidth_;
  Cells cells_;
  std::size_t trials_;
  std::uint32_t first_trial_;
  double mean_iteration_;
  PhiloxKey compute_key_;
  PhiloxKey fate_key_;
  PhiloxKey burst_key_;
  PhiloxKey activity_key_;
  unsigned fate_words_ = 0;  ///< that any link reads
  /// By link: a number that consecutive ones share when they have the same latency and loss.
  std::vector<std::uint32_t> kinds_;
  std::vector<LinkState> links_;  ///< by link and trial, where they remember anything
  /// Lognormal compute times over their median, by iteration and cell, and by cell the batch
  /// of iterations that they are for.
  std::vector<float> lognormals_;
  std::vector<std::uint32_t> batches_;
};

}  // namespace edas
