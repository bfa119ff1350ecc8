#pragma once

#include <vector>

#include "engine/actors/actor_group.hpp"
#include "engine/actors/spread.hpp"

namespace edas {

/// What the actors do between two barriers, at the boundary before `round`.
struct Pass {
  Round round = 0;
  bool finish_last = false;  ///< receive the messages of round - 1, or start when there is none
  bool measure = false;
  bool send = false;
  /// x is made and used up within the pass, so it need never leave the cache.
  bool fleeting_x = false;
};

/// The actors that one oneTBB task runs. Each group does its whole pass while it is in the cache.
class alignas(64) ActorBlock {
 public:
  ActorBlock(std::vector<ActorGroup> groups, std::size_t first_group, const Shape& shape)
      : groups_(std::move(groups)), first_group_(first_group), spread_(shape) {}

  void run(const Pass& pass, Channels& channels);

  const std::vector<ActorGroup>& groups() const { return groups_; }
  /// Of the last pass that measured.
  Spread& spread() { return spread_; }
  std::uint64_t gradients_when_measured() const { return gradients_; }

 private:
  std::vector<ActorGroup> groups_;
  std::size_t first_group_;
  Spread spread_;
  std::uint64_t gradients_ = 0;
};

}  // namespace edas
