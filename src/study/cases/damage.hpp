#pragma once

#include <string>
#include <vector>

#include "engine/network/network_model.hpp"

namespace edas {

/// A reason to expect that a run will not reach x*, and what to change. Both are whole sentences.
struct Obstacle {
  std::string cause{};
  std::string cure{};

  std::string text() const { return cause + " " + cure; }
};

/// What the links and agents that stay down, or that expire too soon, do to every decentralised
/// algorithm.
std::vector<Obstacle> assess_damage(const Graph& graph, const NetworkModel& network, Round rounds);

}  // namespace edas
