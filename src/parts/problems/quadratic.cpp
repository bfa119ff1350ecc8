// The problems `quadratic` and `near_sharp`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/schema/declare.hpp"
#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "parts/graph/spectrum.hpp"
#include "parts/problems/catalogue.hpp"
#include "parts/problems/penalties.hpp"
#include "parts/problems/quadratic_gradient.hpp"

namespace edas {
namespace {

using config::AgentCount;
using config::Section;

class Quadratic : public Problem {
 public:
  explicit Quadratic(std::shared_ptr<const QuadraticModel> model) : model_(std::move(model)) {}

  ProblemFacts facts() const override {
    const std::size_t p = model_->dimension;
    const std::size_t agents = model_->centers.size() / p;
    // Extended precision keeps x* near rounding error for a million agents too.
    std::vector<long double> weighted(p);
    long double total = 0;
    for (std::size_t i = 0; i < agents; ++i) {
      const long double h = model_->curvature[model_->curvature.size() == 1 ? 0 : i];
      total += h;
      for (std::size_t j = 0; j < p; ++j) weighted[j] += h * model_->centers[i * p + j];
    }
    ProblemFacts facts;
    for (const long double sum : weighted)
      facts.optimum.push_back(static_cast<double>(sum / total));
    facts.mu = static_cast<double>(total / static_cast<long double>(agents));
    facts.smoothness = std::ranges::max(model_->curvature);
    facts.gradient_variance = static_cast<double>(p) * model_->noise * model_->noise;
    return facts;
  }

  void gradient(GradientQuery& query) const override {
    quadratic_gradient(*model_, query.tile(), query.x.target().data, query.gradient.target().data);
  }

 private:
  std::shared_ptr<const QuadraticModel> model_;
};

/// f = f(x*) + (mu / 2) |x - x*|^2, which takes no pass over the agents.
Objective quadratic_objective(const QuadraticModel& model, const ProblemFacts& facts) {
  const std::size_t p = model.dimension;
  const std::size_t agents = model.centers.size() / p;
  double least = 0;
  for (std::size_t i = 0; i < agents; ++i) {
    double distance = 0;
    for (std::size_t j = 0; j < p; ++j)
      distance += std::pow(model.centers[i * p + j] - facts.optimum[j], 2);
    least += model.curvature[model.curvature.size() == 1 ? 0 : i] / 2 * distance;
  }
  least /= static_cast<double>(agents);
  const auto training = [least, mu = facts.mu.value_or(0), optimum = facts.optimum](
                            std::span<const double> x, std::span<double> gradient) {
    double distance = 0;
    for (std::size_t j = 0; j < x.size(); ++j) distance += std::pow(x[j] - optimum[j], 2);
    for (std::size_t j = 0; j < gradient.size(); ++j) gradient[j] = mu * (x[j] - optimum[j]);
    return Goodness{least + mu / 2 * distance};
  };
  return {.offers = means::loss | means::gradient, .training = training};
}

void require_one_per_agent(std::string_view key, std::size_t given, std::size_t agents) {
  if (given == agents) return;
  throw InputError(
      fmt::format("{}: the list has {} entries, but the graph has {} agents. Give one "
                  "for each agent.",
                  key, given, agents));
}

/// f_i = (sqrt(n) / 2) |x - a_i sqrt(i)|^2, where a_i is the i-th smallest eigenvalue of W.
void fill_near_sharp(const CaseSpec& spec, const Graph& graph, QuadraticModel& model) {
  model.curvature = {std::sqrt(static_cast<double>(graph.agents()))};
  double number = 0;
  for (const double eigenvalue : all_eigenvalues(spec.graph, graph)) {
    model.centers.insert(model.centers.end(), model.dimension, eigenvalue * std::sqrt(++number));
  }
}

void fill_quadratic(const CaseSpec& spec, const Graph& graph, QuadraticModel& model) {
  const std::size_t agents = graph.agents();
  const ProblemSpec& problem = spec.problem;
  model.curvature = problem.curvature;
  if (model.curvature.size() != 1) {
    require_one_per_agent("problem.curvature", model.curvature.size(), agents);
  }
  if (std::ranges::min(model.curvature) == std::ranges::max(model.curvature)) {
    model.curvature.resize(1);
  }
  if (problem.centers.empty()) {
    Random random(spec.seed, purpose::centers);
    model.centers.resize(agents * model.dimension);
    for (double& center : model.centers) center = problem.centers_std * random.normal();
    return;
  }
  require_one_per_agent("problem.centers", problem.centers.size(), agents);
  for (const std::vector<double>& center : problem.centers) {
    for (std::size_t j = 0; j < model.dimension; ++j) {
      model.centers.push_back(center.at(center.size() == 1 ? 0 : j));
    }
  }
}

template <void (*fill)(const CaseSpec&, const Graph&, QuadraticModel&)>
BuiltProblem build_quadratic(const CaseSpec& spec, const Graph& graph, DataStore& /*data*/) {
  BuiltProblem built;
  const auto dimension = static_cast<double>(spec.problem.dimension);
  built.bytes = sizeof(double) * dimension * static_cast<double>(graph.agents());
  const double optimum_bytes = 2 * sizeof(long double) * dimension;
  require_memory(built.bytes + optimum_bytes, "problem: holding the agents' centres",
                 "Lower problem.dimension or graph.nodes.");
  auto model = std::make_shared<QuadraticModel>();
  model->dimension = spec.problem.dimension;
  model->noise = spec.problem.noise;
  model->centers.reserve(graph.agents() * model->dimension);
  fill(spec, graph, *model);
  built.quadratic = model;
  built.problem = std::make_shared<Quadratic>(model);
  built.objective = quadratic_objective(*model, built.problem->facts());
  built.is_convex = true;
  return built;
}

config::Field noise_key() {
  using namespace config::declare;
  return defaulted("noise", number(0), ProblemSpec().noise,
                   "The standard deviation of the noise in each gradient coordinate.")
      .also_called("sigma variance");
}

void read_noise_and_dimension(const Section& problem, const AgentCount& /*count*/,
                              ProblemSpec& spec) {
  read_penalties(problem, spec);
  spec.noise = problem.value["noise"].number();
  spec.dimension = number_or(problem.value["dimension"], spec.dimension);
}

void read_quadratic(const Section& problem, const AgentCount& count, ProblemSpec& spec) {
  read_noise_and_dimension(problem, count, spec);
  const Section curvature = problem["curvature"];
  const Section centers = problem["centers"];
  if (curvature.value.is_list()) count.check_one_each(curvature);
  if (centers.value.is_list()) count.check_one_each(centers);
  spec.curvature = numbers_of(curvature.value);
  spec.centers_std = number_or(centers.value["std"], spec.centers_std);

  Section sets_dimension = problem["dimension"];
  for (std::size_t i = 0; i < centers.size(); ++i) {
    const Section center = centers.item(i);
    spec.centers.push_back(numbers_of(center.value));
    if (!center.value.is_list()) continue;
    if (!sets_dimension) {
      sets_dimension = center;
      spec.dimension = center.size();
    }
    if (center.size() != spec.dimension) {
      center.fail(fmt::format("it has {} numbers, but {} makes the dimension {}. Make them agree.",
                              center.size(), sets_dimension.key, spec.dimension));
    }
  }
}

}  // namespace

ProblemEntry builtin::near_sharp() {
  using namespace config::declare;
  return {.name = "near_sharp",
          .description = "The quadratic on which the transient time of EDAS is nearly worst.",
          .keys = with_penalty_keys(
              {noise_key(),
               defaulted("dimension", whole(1, config::limits::count), 1, "The length of x.")
                   .also_called("d dim features")}),
          .build = build_quadratic<fill_near_sharp>,
          .read = read_noise_and_dimension,
          .states_dimension = true};
}

ProblemEntry builtin::quadratic() {
  using namespace config::declare;
  const double spread = ProblemSpec().centers_std;
  const config::Rule normal_centers =
      typed({{"normal",
              "Drawn once from the seed.",
              {defaulted("std", number(0), spread, "The standard deviation.")}}});
  return {.name = "quadratic",
          .description = "f_i = (curvature_i / 2) |x - center_i|^2.",
          .other_words = "consensus mean_estimation",
          .keys = with_penalty_keys(
              {defaulted("curvature", one_or_list(positive()), 1, "A number, or one per agent."),
               defaulted("centers", either({list(one_or_list(number())), normal_centers}),
                         config::Value::object({{"type", "normal"}, {"std", spread}}),
                         "One number or vector per agent, or a distribution."),
               noise_key(),
               optional("dimension", whole(1, config::limits::count),
                        "The length of x: by default the centers', or 1.")
                   .also_called("d dim features")}),
          .build = build_quadratic<fill_quadratic>,
          .read = read_quadratic,
          .states_dimension = true};
}

}  // namespace edas
