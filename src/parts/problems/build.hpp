#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "edas/problem.hpp"
#include "parts/graph/graph.hpp"
#include "parts/problems/objective.hpp"
#include "parts/problems/quadratic_model.hpp"
#include "parts/shards/shards.hpp"

namespace edas {

constexpr const char* no_optimum_note =
    "No unique minimiser x* is known for this problem, so there is no error, and no trend or "
    "transient time of it.";

struct BuiltProblem {
  std::shared_ptr<const Problem> problem{};
  ProblemFacts facts{};   ///< always with its dimension
  Objective objective{};  ///< may refer to `problem`
  bool is_convex = false;
  std::vector<double> start_deviations{};
  std::shared_ptr<const QuadraticModel> quadratic{};  ///< for near_sharp and quadratic
  std::optional<std::size_t> samples{};               ///< in use, for a problem with data
  double bytes = 0;                                   ///< that it keeps in memory
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};

  bool knows_optimum() const { return !facts.optimum.empty(); }
};

/// Throws InputError.
BuiltProblem build_problem(const CaseSpec& spec, const Graph& graph, DataStore& data);

}  // namespace edas
