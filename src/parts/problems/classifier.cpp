// The problems `softmax` and `mlp`.
#include <fmt/format.h>

#include "base/schema/declare.hpp"
#include "base/support/memory.hpp"
#include "parts/problems/catalogue.hpp"
#include "parts/problems/data_keys.hpp"
#include "parts/problems/perceptron.hpp"
#include "parts/problems/sample_gradient.hpp"

namespace edas {
namespace {

Perceptron layers_for(const ProblemSpec& spec, const Shards& shards) {
  std::vector<std::size_t> widths{shards.dimension};
  widths.insert(widths.end(), spec.hidden.begin(), spec.hidden.end());
  widths.push_back(shards.classes);
  const bool tanh = !spec.hidden.empty() && spec.options.choice("activation") == "tanh";
  return {widths, Loss::cross_entropy,
          tanh ? Perceptron::Activation::tanh : Perceptron::Activation::relu};
}

struct Classifier : Problem {
  Classifier(Shards samples, const ProblemSpec& spec)
      : shards(std::move(samples)),
        model(layers_for(spec, shards)),
        is_linear(spec.hidden.empty()),
        regularization(spec.regularization),
        batch(spec.batch) {}

  ProblemFacts facts() const override {
    ProblemFacts known;
    if (is_linear) known = linear_model_bounds(shards, Loss::cross_entropy, regularization);
    known.dimension = model.dimension();
    return known;
  }

  void gradient(GradientQuery& query) const override {
    const Tile& tile = query.tile();
    const Shape& shape = tile.shape;
    tile.for_each_acting([&](std::size_t agent, std::size_t lane) {
      if (shape.lanes == 1) {
        double* out = query.gradient.target().data + agent * shape.stride;
        std::fill(out + shape.dimension, out + shape.stride, 0.0);
        return batch_gradient(tile, agent, lane, query.x.target().data + agent * shape.stride, out);
      }
      std::array<double, wide_dimension> x{};
      std::array<double, wide_dimension> out{};
      tile.read_lane(query.x, agent, lane, x.data());
      batch_gradient(tile, agent, lane, x.data(), out.data());
      tile.write_lane(out.data(), agent, lane, query.gradient);
    });
  }

  /// It draws the samples that a linear model would.
  void batch_gradient(const Tile& tile, std::size_t in_tile, std::size_t lane, const double* x,
                      double* out) const {
    const std::size_t agent = tile.agents.first + in_tile;
    const std::size_t count = batch == 0 ? shard_size(shards, agent) : batch;
    const auto sample = [&](std::size_t index) {
      const double weight = 1 / static_cast<double>(count);
      if (batch == 0) return WeightedRow{shards.first_row[agent] + index, weight};
      const PhiloxBlock words =
          sample_block(tile, agent, lane, tile.iteration_of(in_tile, lane), index);
      return WeightedRow{chosen_row(shards, agent, words[agent % 4]), weight};
    };
    model.pass(shards, count, sample, x, regularization, out);
  }

  Shards shards;
  Perceptron model;
  bool is_linear;
  double regularization;
  std::size_t batch;
};

BuiltProblem build_classifier(const CaseSpec& spec, const Graph& graph, DataStore& data) {
  const auto problem = std::make_shared<Classifier>(
      data.shards(spec.problem, graph.agents(), spec.seed), spec.problem);
  const Shards& shards = problem->shards;
  const auto dimension = static_cast<double>(problem->model.dimension());
  const auto agents = static_cast<double>(graph.agents());
  require_memory(sizeof(double) * dimension * (2 * agents + 1),
                 fmt::format("problem: a model of {} weights on {} agents", dimension, agents),
                 "Use fewer agents, features or hidden units.");
  BuiltProblem built{
      .problem = problem,
      .objective = sampled_objective(problem->model, shards, problem->regularization),
      .is_convex = problem->is_linear,
      .samples = shards.rows(),
      .bytes = shards.bytes(),
      .notes = shards.notes,
      .warnings = shards.warnings};
  if (!problem->is_linear)
    built.start_deviations = problem->model.start_deviations(spec.problem.data.bias);

  constexpr double per_coordinate = 2;
  Objective::Costs& costs = built.objective.costs;
  const double share_of_data = problem->batch == 0 ? 1 / agents
                                                   : static_cast<double>(problem->batch) /
                                                         static_cast<double>(shards.rows());
  costs.update = share_of_data * (costs.training + costs.gradient) + per_coordinate * dimension;
  return built;
}

void read_classifier(const config::Section& keys, const config::AgentCount& count,
                     ProblemSpec& spec) {
  config::read_data_problem(keys, count, spec);
  spec.many_classes = true;
  for (const config::Value& width : keys.value["hidden"].items())
    spec.hidden.push_back(static_cast<std::size_t>(width.number()));
}

}  // namespace

ProblemEntry builtin::softmax() {
  return {.name = "softmax",
          .description = "Regularised logistic regression on any number of classes.",
          .other_words = "multinomial multiclass cross_entropy",
          .keys = config::data_problem_keys({.many_classes = true}),
          .build = build_classifier,
          .read = read_classifier,
          .may_lack_optimum = true};
}

ProblemEntry builtin::mlp() {
  using namespace config::declare;
  constexpr double most_units = 100'000;
  constexpr double most_layers = 100;
  config::Fields keys = config::data_problem_keys({.many_classes = true, .regularization = 0});
  keys.insert(keys.begin() + 1, {required("hidden", list(whole(1, most_units), 1, most_layers),
                                          "The widths of the hidden layers.")
                                     .also_called("layers hidden_layer_sizes widths units"),
                                 defaulted("activation", choice({"relu", "tanh"}), "relu",
                                           "What follows each hidden layer.")});
  return {.name = "mlp",
          .description = "A fully connected neural network that tells classes apart.",
          .other_words = "neural_network nn network perceptron dnn",
          .keys = std::move(keys),
          .build = build_classifier,
          .read = read_classifier,
          .may_lack_optimum = true,
          .starts_at_random = true};
}

}  // namespace edas
