#pragma once

#include "base/kernels/lane_values.hpp"
#include "engine/actors/central_oracle.hpp"
#include "engine/actors/scenario.hpp"
#include "engine/actors/stepsize_window.hpp"
#include "engine/network/channels.hpp"

namespace edas {

/// What the actors of one batch have in common.
struct Stage {
  const Scenario& scenario;
  Shape shape;
  DrawSource draws;
  int exchanges = 1;
  int samples = 1;  ///< that an iteration takes
  std::unique_ptr<Channels> channels{};
  std::unique_ptr<CentralOracle> central_oracle{};  ///< for a centralised method
  std::vector<double> push_shares{};                ///< for a method that accepts a directed graph
  std::vector<std::uint32_t> out_degrees{};         ///< on a directed graph
  bool share_actors = false;
  /// Copies of the stepsize, by the parity of the round, for lanes whose clock is the round.
  std::array<std::array<double, pack_size>, 2> stepsizes{};
  StepsizeWindow window{};  ///< for lanes that count their own iterations

  Round iteration_of(Round round) const { return exchanges == 2 ? round / 2 : round; }
};

/// The actors of consecutive agents.
///
/// Each agent is an actor: it has state that no other touches, and it learns of the others only
/// through its channels. An update can be ten flops, so neighbouring actors take their turn
/// together, and the algorithm's one Agent stands for each of them in each trial of the batch.
class ActorGroup {
 public:
  /// `state` has room for the algorithm's state vectors, and is zero.
  ActorGroup(Stage& stage, AgentRange agents, double* x, double* state);

  /// Keeps x in `place` until the next call; null stands for its own place.
  void keep_x_in(double* place) { x_ = place == nullptr ? own_x_ : place; }
  std::size_t size() const { return size_; }

  void start(Scratch& scratch);
  void send(Round round, Scratch& scratch);
  void receive(Round round, Scratch& scratch);

  AgentRange agents() const { return agents_; }
  const double* iterates() const { return x_; }
  /// Evaluated so far, by all its agents in all trials.
  std::uint64_t gradients() const { return gradients_; }
  double* state(int index) const { return state_ + index * size_; }

 private:
  friend class Agent;
  using Hook = void (Algorithm::*)(Agent&) const;
  enum class Phase { start, send, receive };

  /// One call of one of the algorithm's hooks.
  struct Turn {
    const Tile& tile;
    Phase phase;
    Round round;
    int exchange;
    const Round* steps;
    std::uint32_t streams_used = 0;
    // Made when the algorithm first needs them.
    const std::int64_t* mask = nullptr;
    detail::Repeating stepsizes{};
  };

  void scatter();
  void act(Hook hook, Phase phase, Round round, const Attendance& attendance, const LaneMask* lanes,
           Scratch& scratch);
  /// By cell, or null when the round and the graph tell.
  const double* standing(Standing which) const {
    if (turn_->phase == Phase::start) return nullptr;
    return stage_.channels->standing(which, agents_, turn_->round, turn_->tile.scratch);
  }
  /// A view whose assignments change the acting lanes alone.
  Vector view(double* numbers) const {
    if (turn_->tile.acting != nullptr && turn_->mask == nullptr)
      turn_->mask = acting_mask(turn_->tile);
    return Vector({numbers, size_, turn_->mask});
  }

  Stage& stage_;
  AgentRange agents_;
  std::size_t size_;
  double* own_x_;
  double* x_;
  double* state_;
  std::uint64_t gradients_ = 0;
  Turn* turn_ = nullptr;
};

}  // namespace edas
