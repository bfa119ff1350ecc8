#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/actors/scenario.hpp"
#include "files/text/input_log.hpp"
#include "parts/problems/build.hpp"
#include "parts/stepsizes/theory.hpp"
#include "study/cases/assumptions.hpp"
#include "study/cases/footprint.hpp"
#include "study/experiment/experiment.hpp"

namespace edas {

struct PreparedAlgorithm {
  Scenario scenario{};
  std::vector<TheoremCondition> theorem{};  ///< where the algorithm has one
  std::vector<Obstacle> breaches{};         ///< of what it assumes
  std::vector<std::string> warnings{};      ///< that the case does not have yet
};

/// A case with its graph and problem built, and nothing left that could be refused.
struct PreparedCase {
  std::shared_ptr<const Graph> graph{};
  Spectrum spectrum{};
  std::shared_ptr<const BuiltProblem> problem{};
  std::shared_ptr<const std::vector<Round>> recorded_rounds{};
  std::vector<PreparedAlgorithm> algorithms{};
  /// An error above the first is large for this problem, and one below the second is rounding.
  double large_error = 1;
  double rounding_error = 0;
  std::vector<Obstacle> damage{};  ///< by what stays down
  /// The algorithm that transient times are measured against.
  std::optional<std::size_t> baseline{};
  BatchPlan batches{1, 1, 1};  ///< a single trial for exact curves
  std::shared_ptr<const NetworkModel> network{};
  Timekeeping time{};
  std::vector<std::string> warnings{};

  std::vector<std::string> metrics{};  ///< that are recorded on request, in the catalogue's order
  /// What they cost, as a share of the case's time, by an estimate from the sizes.
  double metrics_share = 0;

  std::size_t dimension() const { return problem->facts.dimension; }
};

/// An experiment that is ready to run.
struct Study {
  Experiment experiment{};
  std::vector<PreparedCase> cases{};
  Footprint footprint{};
  Fingerprints inputs{};
  bool has_clock = false;  ///< in some case
  /// Null unless something is tuned. It has the same cases, with the candidates as algorithms.
  std::shared_ptr<const Study> tuning{};
  bool is_tuning = false;

  const CaseSpec& spec(std::size_t case_index) const { return experiment.cases[case_index].spec; }
  /// Agents x trials x rounds (with a clock, SGD's iterations), summed over the algorithms and the
  /// sampled cases.
  double updates() const;
  /// Those that some case records on request, in the catalogue's order.
  std::vector<std::string> metrics() const;
  /// Whether the job names a case, an algorithm and trials that exist, and that a batch can carry.
  bool has(const Job& job) const;
};

/// Builds and checks every case, as each of so many processes on this machine does. Throws
/// InputError.
Study prepare_study(Experiment experiment, std::size_t processes = 1);

/// For example "case 2 (graph.nodes=40)".
std::string case_name(const Experiment& experiment, std::size_t case_index);

}  // namespace edas
