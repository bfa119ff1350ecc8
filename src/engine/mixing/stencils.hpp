#pragma once

#include <vector>

#include "base/kernels/stencil.hpp"
#include "engine/mixing/mixing_rule.hpp"

namespace edas {

/// A mixing matrix in the form that the vector kernels take: group by group, runs of agents with
/// the same stencil.
class Stencils {
 public:
  Stencils(const Graph& graph, std::size_t stride, std::size_t group_size, Mixing mixing);

  /// How many runs the whole graph would make, were it one group.
  static std::size_t count_runs(const Graph& graph, const MixingRule& rule);

  /// `own` is the group's place among all agents' messages.
  void mix(AgentRange group, const double* own, double* out) const;

 private:
  /// Where a group's entries begin.
  struct Start {
    std::size_t run, tap;
  };

  std::size_t group_size_;
  bool by_differences_ = true;
  std::vector<StencilRun> runs_;
  std::vector<Tap> taps_;
  std::vector<Start> starts_;
};

}  // namespace edas
