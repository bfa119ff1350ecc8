#include "parts/problems/catalogue.hpp"

#include "base/schema/declare.hpp"
#include "base/support/philox.hpp"

namespace edas {

Catalogue<ProblemEntry>& problem_catalogue() {
  static Catalogue<ProblemEntry> catalogue{
      builtin::near_sharp(), builtin::quadratic(), builtin::logistic(), builtin::least_squares(),
      builtin::hinge(),      builtin::softmax(),   builtin::mlp(),      builtin::python()};
  return catalogue;
}

void register_problem(ProblemInfo info, ProblemFactory factory) {
  const auto build = [make = std::move(factory)](const CaseSpec& spec, const Graph& graph,
                                                 DataStore& /*data*/) -> BuiltProblem {
    ProblemSetting setting{spec.problem.options, graph.agents(), {spec.seed, purpose::centers}};
    return {.problem = make(setting)};
  };
  problem_catalogue().add({.name = std::move(info.name),
                           .description = std::move(info.description),
                           .keys = config::declare::keys_of(info.options),
                           .build = build},
                          "register_problem");
}

}  // namespace edas
