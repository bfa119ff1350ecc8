// The problems `logistic`, `least_squares` and `hinge`.
#include "parts/problems/catalogue.hpp"
#include "parts/problems/data_keys.hpp"
#include "parts/problems/perceptron.hpp"
#include "parts/problems/sample_gradient.hpp"

namespace edas {
namespace {

struct LinearModel : Problem {
  LinearModel(SampledCost of_samples, bool newton)
      : cost(std::move(of_samples)), suits_newton(newton) {}

  ProblemFacts facts() const override {
    if (!suits_newton) return linear_model_bounds(cost.shards, cost.loss, cost.regularization);
    return linear_model_facts(cost.shards, cost.loss, cost.regularization, cost.batch);
  }

  void gradient(GradientQuery& query) const override {
    sample_gradient(cost, query.tile(), query.x.target().data, query.gradient.target().data);
  }

  SampledCost cost;
  bool suits_newton;
};

double update_cost(const SampledCost& cost) {
  constexpr double per_coordinate = 0.8;
  constexpr double per_entry = 0.4;
  constexpr double per_sample = 10;
  const Shards& shards = cost.shards;
  const auto rows = static_cast<double>(shards.rows());
  const double samples = cost.batch == 0 ? rows / static_cast<double>(shards.agents())
                                         : static_cast<double>(cost.batch);
  const double entries =
      static_cast<double>(shards.values.size() + pack_size * cost.packs.size()) / rows;
  return per_coordinate * static_cast<double>(shards.dimension) +
         samples * (per_sample + per_entry * entries);
}

template <Loss loss>
BuiltProblem build_linear_model(const CaseSpec& spec, const Graph& graph, DataStore& data) {
  const auto problem = std::make_shared<LinearModel>(
      SampledCost{data.shards(spec.problem, graph.agents(), spec.seed), loss,
                  spec.problem.regularization, spec.problem.batch},
      loss != Loss::hinge && !spec.problem.has_penalties());
  const Shards& shards = problem->cost.shards;
  Objective objective = sampled_objective(Perceptron({shards.dimension, 1}, loss), shards,
                                          spec.problem.regularization);
  objective.costs.update = update_cost(problem->cost);
  return {.problem = problem,
          .objective = std::move(objective),
          .is_convex = true,
          .samples = shards.rows(),
          .bytes = problem->cost.bytes(),
          .notes = shards.notes,
          .warnings = shards.warnings};
}

}  // namespace

ProblemEntry builtin::logistic() {
  return {.name = "logistic",
          .description = "Regularised logistic regression.",
          .other_words = "logreg logit classification",
          .keys = config::data_problem_keys(),
          .build = build_linear_model<Loss::logistic>,
          .read = config::read_data_problem};
}

ProblemEntry builtin::hinge() {
  return {.name = "hinge",
          .description = "A regularised support vector machine, with a smoothed hinge loss.",
          .other_words = "svm support_vector_machine smoothed_hinge",
          .keys = config::data_problem_keys(),
          .build = build_linear_model<Loss::hinge>,
          .read = config::read_data_problem,
          .may_lack_optimum = true};
}

ProblemEntry builtin::least_squares() {
  return {
      .name = "least_squares",
      .description = "Regularised linear regression.",
      .other_words = "lasso ridge ridge_regression linear_regression regression ols mse",
      .keys = config::data_problem_keys(),
      .build = build_linear_model<Loss::squared>,
      .read = [](const config::Section& keys, const config::AgentCount& count, ProblemSpec& spec) {
        config::read_data_problem(keys, count, spec);
        spec.regression = true;
      }};
}

}  // namespace edas
