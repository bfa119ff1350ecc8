#pragma once

#include <array>

#include "edas/algorithm.hpp"
#include "parts/graph/wiring.hpp"

namespace edas {

/// The links of a sampled graph, where all lanes are at the same iteration. It keeps two
/// iterations, since some groups begin the next while others still mix.
class SampledLinks {
 public:
  SampledLinks(const Graph& graph, std::span<const MessagePart> parts, const Shape& shape,
               const DrawSource& draws);

  /// Draws them, and gives their number in all trials.
  std::uint64_t draw(Round iteration);
  /// Into one agent or from it, by lane.
  void count_links(bool outgoing, std::size_t agent, Round iteration, double* degrees) const;
  /// From the messages of all agents.
  void mix(Mixing mixing, AgentRange group, Round iteration, const double* messages,
           double* out) const;

 private:
  struct Sample {
    std::vector<LaneMask> present;       ///< by link
    std::vector<double> pushed, pulled;  ///< by cell, if a part is: 1 / (a degree + 1)
  };

  const Graph& graph_;
  const Shape shape_;
  const std::uint32_t first_trial_;
  const std::size_t trials_;
  const WiringPlan plan_;
  std::vector<double> weights_, ones_;  ///< by link
  std::array<Sample, 2> samples_;
};

}  // namespace edas
