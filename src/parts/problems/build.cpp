#include "parts/problems/build.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "edas/error.hpp"
#include "parts/problems/catalogue.hpp"
#include "parts/problems/minimise.hpp"
#include "parts/problems/penalties.hpp"

namespace edas {

namespace {

void check_facts(const std::string& type, ProblemFacts& facts) {
  const std::vector<double>& optimum = facts.optimum;
  if (!optimum.empty() && facts.dimension != 0 && facts.dimension != optimum.size()) {
    throw InputError(
        fmt::format("problem: this \"{}\" problem has dimension {}, but an optimum of length {}. "
                    "Make them agree.",
                    type, facts.dimension, optimum.size()));
  }
  facts.dimension = std::max(facts.dimension, optimum.size());
  if (facts.dimension > 0 &&
      std::ranges::all_of(optimum, [](double v) { return std::isfinite(v); }))
    return;
  throw InputError(fmt::format(
      "problem: this \"{}\" problem has no finite minimiser to measure errors from. {}", type,
      optimum.empty() ? "Give its facts an optimum or a dimension." : "Check its options."));
}

/// Of a convex problem that has not brought its own.
void search_for_optimum(BuiltProblem& built) {
  const bool is_unique = built.facts.mu.value_or(0) > 0;
  if (!is_unique && built.objective.l1 == 0) return;
  std::vector<double> found = minimise(built.objective, std::vector<double>(built.facts.dimension));
  if (found.empty()) {
    built.warnings.emplace_back(
        "The search for x* gave up, since the problem is ill-conditioned, so the error is left "
        "empty. Raise problem.regularization, or set problem.data.standardize to true.");
  } else if (is_unique || is_only_minimiser(built.objective, found)) {
    built.facts.optimum = std::move(found);
  }
}

}  // namespace

BuiltProblem build_problem(const CaseSpec& spec, const Graph& graph, DataStore& data) {
  BuiltProblem built = problem_catalogue()[spec.problem.type].build(spec, graph, data);
  built.facts = built.problem->facts();
  check_facts(spec.problem.type, built.facts);
  Objective& objective = built.objective;
  if (const auto loss = built.facts.loss) {
    objective = {.offers = means::loss,
                 .training = [loss](auto x, auto) { return Goodness{loss(x)}; }};
  }
  if (spec.problem.has_penalties()) add_penalties(spec.problem, built);
  if (!built.knows_optimum() && built.is_convex) search_for_optimum(built);
  if (!built.knows_optimum()) {
    built.notes.emplace_back(no_optimum_note);
  } else if (objective.training) {
    objective.least_loss = objective.score(built.facts.optimum, means::loss).loss;
    objective.offers |= means::least_loss;
  }
  return built;
}

}  // namespace edas
