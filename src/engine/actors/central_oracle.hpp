#pragma once

#include "engine/actors/grain.hpp"
#include "engine/actors/scenario.hpp"

namespace edas {

/// The gradient oracle of a centralised method's single actor: the mean of every agent's stochastic
/// gradient at one point, with the very noise and samples that those agents draw in other methods.
class CentralOracle {
 public:
  CentralOracle(const Scenario& scenario, const Shape& shape);

  void gradient(const Tile& actor, const Vector& point, const Vector& out, bool parallel);

 private:
  void add_block(std::size_t block, const Tile& actor);

  const Problem& problem_;
  std::size_t agents_;
  Grain grain_;
  AlignedVector<double> copies_;  ///< the point, once for each agent of a group
  AlignedVector<double> sums_;    ///< a Shape::period for each block
};

}  // namespace edas
