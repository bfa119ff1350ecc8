#pragma once

#include <memory>
#include <vector>

#include "base/model/stepsize.hpp"
#include "edas/problem.hpp"
#include "engine/actors/batch.hpp"
#include "engine/network/network_model.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "parts/graph/graph.hpp"
#include "parts/problems/objective.hpp"

namespace edas {

/// The rounds before a recorded one that make up a period of a graph that repeats.
struct Period {
  Round points = 1;
  Round stride = 1;

  std::int64_t reach() const { return std::int64_t{points - 1} * stride; }
  /// Early in a run the error falls fast, so a period reaches back no farther than half-way.
  bool has(Round round, Round recorded) const {
    return recorded - round <= std::min<std::int64_t>(reach(), round) &&
           (recorded - round) % stride == 0;
  }
  /// The first round after `round`, up to `recorded` itself, that it can have.
  Round next_after(Round round, Round recorded) const {
    return recorded - std::min((recorded - round - 1) / stride, points - 1) * stride;
  }
};

/// Everything that one algorithm's run in one case needs. Its batches share it and never change it.
struct Scenario {
  std::shared_ptr<const Graph> graph{};
  std::shared_ptr<const NetworkModel> network{};
  std::shared_ptr<const Problem> problem{};
  std::vector<double> optimum{};  ///< zeros when it is not known
  bool knows_optimum = true;
  AlgorithmEntry info{};
  AlgorithmSetting setting{};
  std::shared_ptr<const Algorithm> algorithm{};
  Stepsize stepsize{};
  std::vector<double> initial{};  ///< as long as `optimum`
  /// For a random start: the standard deviation of each coordinate around `initial`.
  std::vector<double> start_deviations{};
  bool starts_apart = false;  ///< each agent draws its own
  std::uint64_t seed = 1;
  Workload workload{};  ///< known only with a clock
  /// From 0, and the last one ends the run. A centralised method with a clock counts its iterations
  /// here, and may have the same count at several recorded times.
  std::shared_ptr<const std::vector<Round>> recorded_rounds{};
  Period period{};

  std::vector<std::string> metrics{};  ///< that are recorded on request
  std::shared_ptr<const Objective> objective{};
  bool scores_only_the_end = false;
  bool saves_iterates = false;
  bool has_costly_calls = false;  ///< of the problem, which then gets as many agents as can be

  /// About the memory that one holds, with the specification that it was made from.
  static double bytes(const AlgorithmEntry& entry, double dimension) {
    constexpr double names_and_options = 7e3;
    return names_and_options + entry.program_bytes + 2 * sizeof(double) * dimension;
  }
};

}  // namespace edas
