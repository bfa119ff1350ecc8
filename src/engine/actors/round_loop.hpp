#pragma once

#include <vector>

#include "engine/actors/actor_block.hpp"
#include "engine/actors/open_rows.hpp"
#include "engine/actors/record.hpp"
#include "engine/actors/scenario.hpp"
#include "engine/network/lockstep.hpp"

namespace edas {

/// Of one message, in each exchange.
std::array<double, 2> message_bytes(const Scenario& scenario);

/// What the algorithm asks of an agent, which it finds by running a few rounds of a lone one.
Workload measure_workload(Scenario scenario);

/// Of the first trial, alone.
ChannelSetup channel_setup(const Scenario& scenario);

/// Drives the actors of one batch through the rounds, with a barrier between rounds.
class RoundLoop {
 public:
  /// The scenario must outlive the loop. A timetable can serve any, and is taken where nothing
  /// quicker does.
  RoundLoop(const Scenario& scenario, Batch batch, bool insists_on_timetable = false);
  RoundLoop(const RoundLoop&) = delete;
  RoundLoop& operator=(const RoundLoop&) = delete;

  /// The vectors of a group that a thread needs for its turn, beside the algorithm's temporaries.
  static constexpr double scratch_vectors = 8;
  /// About the memory that one loop holds beside its record, before there is a graph to build it
  /// on.
  static double bytes(const BatchSize& size, const AlgorithmInfo& info, const NetworkSpec& network);

  /// Runs `rounds` more rounds, or in lockstep the exchanges that complete them. With
  /// `share_actors`, blocks of actors become oneTBB tasks, which pays when threads would otherwise
  /// idle. Neither argument affects the results. A StopScope can cut it short.
  void advance(Round rounds, bool share_actors);

  Round completed_rounds() const;
  /// True after the last round, or once a trial has diverged.
  bool finished() const { return finished_; }
  /// Evaluated so far by all agents in all trials, but for any before a `load`.
  std::uint64_t gradients() const;
  BatchRecord take_record() { return std::move(record_); }

  /// The whole state between two calls of `advance`, messages in flight included.
  void save(BinaryWriter& out);
  /// Throws DamagedData, after which the loop must be discarded.
  void load(BinaryReader& in);

  /// An agent's iterate in one trial of the batch, after the last round.
  std::vector<double> iterate(std::size_t agent, std::size_t lane) const;

 private:
  using Errors = std::array<double, wide_lanes>;

  void build(bool on_timetable);
  /// Finishes a round, and begins the next in which anything happens, but none after `latest`.
  void cross_boundary(Round latest);
  void take_exchange();
  Round next_measured_round() const;
  void set_stepsize(Round round);
  void run_pass(const Pass& pass);
  std::vector<std::size_t> rows_whose_period_has(Round round) const;
  /// Merges the blocks' spreads, after a pass that measured.
  const Spread& merge_spreads();
  Errors errors_of(const Spread& spread) const;
  /// Adds the rows of the next recorded round. `gradients` are those of all agents and trials.
  void record_row(const Spread& spread, const Traffic& traffic, std::uint64_t gradients);
  void finish();
  Snapshot::Layout layout() const;
  void transfer(Snapshot snapshot);

  Stage stage_;
  bool on_timetable_ = false;
  AlignedVector<double> x_;
  AlignedVector<double> state_;  ///< every actor's, group by group
  std::vector<ActorBlock> blocks_;
  std::array<double, 2> message_bytes_{};  ///< by exchange

  /// Under wait with a clock, these may give the times, while the values take an ideal network.
  std::optional<Lockstep> lockstep_;
  std::optional<OpenRows> open_rows_;

  /// Rounds before this one are complete, and its messages are sent. In lockstep it is an exchange.
  Round round_ = -1;
  Round next_measured_ = 0;
  bool finished_ = false;
  /// Evaluated before the snapshot that was loaded. One from before edas 0.3.0 has no such count.
  std::optional<std::uint64_t> restored_gradients_ = 0;
  EarliestNonFinite non_finite_;
  BatchRecord record_;
};

}  // namespace edas
