#include "engine/actors/central_oracle.hpp"

#include <algorithm>

#include "base/kernels/barrier.hpp"
#include "base/kernels/sums.hpp"

namespace edas {

CentralOracle::CentralOracle(const Scenario& scenario, const Shape& shape)
    : problem_(*scenario.problem),
      agents_(scenario.graph->agents()),
      grain_(agents_, shape, scenario,
             scenario.network->lets_all_act() ? Grain::Acting::all : Grain::Acting::some),
      copies_(shape.numbers(grain_.group_size())),
      sums_(grain_.blocks() * shape.period()) {}

void CentralOracle::gradient(const Tile& actor, const Vector& point, const Vector& out,
                             bool parallel) {
  const std::size_t stride = actor.shape.stride;
  const std::size_t period = actor.shape.period();
  std::copy_n(point.target().data, stride, copies_.begin());
  for (std::size_t filled = stride; filled < copies_.size(); filled *= 2) {
    std::copy_n(copies_.data(), std::min(filled, copies_.size() - filled), &copies_[filled]);
  }
  run_to_barrier(grain_.blocks(), parallel, [&](std::size_t block) { add_block(block, actor); });
  if (sums_.size() > period)
    add_columns(&sums_[period], sums_.size() - period, period, sums_.data());
  fold_columns({sums_.data(), period}, stride);
  Vector mean = out;
  mean = Vector({sums_.data(), actor.size(), nullptr}) * (1 / static_cast<double>(agents_));
}

void CentralOracle::add_block(std::size_t block, const Tile& actor) {
  const std::size_t period = actor.shape.period();
  double* sums = &sums_[block * period];
  std::fill_n(sums, period, 0.0);
  Scratch& scratch = Scratch::of_this_thread();
  for (std::size_t g = grain_.first_group(block); g < grain_.first_group(block + 1); ++g) {
    const Scratch::Frame frame(scratch);
    const AgentRange group = grain_.group(g);
    Tile tile{actor.shape, actor.draws, scratch, group, actor.iteration};
    GradientQuery query(tile, Vector({copies_.data(), tile.size(), nullptr}), tile.temporary());
    problem_.gradient(query);
    add_columns(query.gradient.target().data, group.count * actor.shape.stride, period, sums);
  }
}

}  // namespace edas
