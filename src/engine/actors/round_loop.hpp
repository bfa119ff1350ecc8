#pragma once

#include <vector>

#include "engine/actors/actor_block.hpp"
#include "engine/actors/record.hpp"
#include "engine/actors/scenario.hpp"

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
  /// The scenario must outlive the loop.
  RoundLoop(const Scenario& scenario, Batch batch);
  RoundLoop(const RoundLoop&) = delete;
  RoundLoop& operator=(const RoundLoop&) = delete;

  /// The vectors of a group that a thread needs for its turn, beside the algorithm's temporaries.
  static constexpr double scratch_vectors = 8;
  /// About the memory that one loop holds beside its record, before there is a graph to build it
  /// on.
  static double bytes(const BatchSize& size, const AlgorithmInfo& info, const NetworkSpec& network);

  /// Runs up to `rounds` more rounds. With `share_actors`, blocks of actors become oneTBB tasks,
  /// which pays when threads would otherwise idle. Neither argument affects the results. A
  /// StopScope can cut it short.
  void advance(Round rounds, bool share_actors);

  Round completed_rounds() const { return std::max(round_, 0); }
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

  void cross_boundary();
  void set_stepsize(Round round);
  void run_pass(const Pass& pass);
  std::vector<std::size_t> rows_whose_period_has(Round round) const;
  /// Merges the blocks' spreads, after a pass that measured.
  Errors measure_errors();
  void record_row(Errors errors);
  Snapshot::Layout layout() const;
  void transfer(Snapshot snapshot);

  Stage stage_;
  Grain grain_;
  AlignedVector<double> x_;
  AlignedVector<double> state_;  ///< every actor's, group by group
  std::vector<ActorBlock> blocks_;
  std::array<double, 2> message_bytes_{};  ///< by exchange

  /// Rounds before this one are complete, and its messages are sent.
  Round round_ = -1;
  bool finished_ = false;
  /// Evaluated before the snapshot that was loaded. One from before edas 0.3.0 has no such count.
  std::optional<std::uint64_t> restored_gradients_ = 0;
  EarliestNonFinite non_finite_;
  BatchRecord record_;
};

}  // namespace edas
