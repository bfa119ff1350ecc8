#pragma once

#include <vector>

#include "base/kernels/stencil.hpp"
#include "engine/mixing/mixing_rule.hpp"

namespace edas {

/// The mixing matrix of an irregular graph, for agents with one number each. Neighbours' numbers
/// may lie far apart in memory, and the agents cannot move, since their draws go by their indices.
/// So the graph is cut into patches of agents that are near one another. A patch fetches each
/// number that it needs once, and then mixes within the first-level cache.
class Patches {
 public:
  /// Whether they would be quicker than Stencils.
  static bool suit(const Graph& graph, const Shape& shape, Mixing mixing);

  Patches(const Graph& graph, Mixing mixing);

  /// The length of what `mix_all` writes.
  std::size_t size() const { return size_; }
  /// Mixes all agents' messages, into an order of its own.
  void mix_all(const double* messages, double* mixed, bool parallel) const;
  /// Picks a group's numbers out of that.
  void pick(AgentRange group, const double* mixed, double* out) const;

 private:
  struct Patch {
    std::size_t first = 0;  ///< its place in what mix_all writes
    /// Its own agents, filled up to whole packs, and then the others that they hear.
    std::vector<std::uint32_t> sources{};
    std::vector<double> weights{};
    std::vector<PatchPack> packs{};
    std::vector<PatchTaps> taps{};
  };

  /// `local` is `absent` for every agent, before and after.
  void add_patch(const Graph& graph, const MixingRule& rule, std::vector<std::uint32_t> agents,
                 std::vector<std::uint16_t>& local);

  bool by_differences_;
  std::size_t size_ = 0;
  std::vector<Patch> patches_;
  std::vector<std::uint32_t> place_;  ///< by agent
};

}  // namespace edas
