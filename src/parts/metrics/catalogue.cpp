#include "parts/metrics/catalogue.hpp"

namespace edas {

namespace {

/// A metric of the agents' average.
template <double Scores::*score>
Metric scored(const char* name, const char* title, const char* description, Means needs) {
  return {
      .name = name,
      .description = description,
      .of_trial = [](const Reading& now, std::size_t trial) { return now.scores[trial].*score; },
      .standard_error = true,
      .figure = {MetricFigure::Kind::against_rounds, title, title, description},
      .needs = needs,
      .higher_is_better = (needs & means::classes) != 0};
}

}  // namespace

Catalogue<Metric>& metric_catalogue() {
  using Kind = MetricFigure::Kind;
  static Catalogue<Metric> catalogue{
      {.name = "error",
       .description = "The agents' mean squared distance from x*.",
       .of_trial = [](const Reading& now, std::size_t trial) { return now.error[trial]; },
       .standard_error = true,
       .figure = {Kind::against_rounds, "Error", "Mean squared error",
                  "Squared distance to the optimum, averaged over agents."}},
      {.name = "consensus",
       .description = "The agents' mean squared distance from their average.",
       .of_trial = [](const Reading& now, std::size_t trial) { return now.consensus[trial]; },
       .figure = {Kind::against_rounds, "Consensus error", "Consensus error",
                  "Mean squared distance from each agent to the agents’ average.", true}},
      {.name = "iterations",
       .description = "The iterations that an agent has completed, on average.",
       .of_batch = [](const Reading& now) { return now.iterations; }},
      {.name = "messages",
       .description = "The messages that all agents have sent.",
       .of_batch = [](const Reading& now) { return now.messages; }},
      {.name = "bytes",
       .description = "The bytes that all agents have sent, at 8 a number.",
       .of_batch = [](const Reading& now) { return now.bytes; },
       .figure = {Kind::error_against_it, "Error against communication", "Bytes sent",
                  "The error against the bytes that all agents have sent so far."}},
      {.name = "gradients",
       .description = "The stochastic gradients that an agent has evaluated, on average.",
       .of_batch = [](const Reading& now) { return now.gradients; },
       .figure = {Kind::error_against_it, "Error against computation", "Gradients per agent",
                  "The error against the gradients that an agent has evaluated so far."}},
      scored<&Scores::loss>("loss", "Loss",
                            "The cost f at the agents' average, with its penalties.", means::loss),
      scored<&Scores::loss_gap>("loss_gap", "Loss gap",
                                "The cost f at the agents' average, less its least value.",
                                means::loss | means::least_loss),
      scored<&Scores::gradient_norm_sq>(
          "gradient_norm_sq", "Squared gradient norm",
          "The squared norm of the exact gradient of f at the agents' average.",
          means::loss | means::gradient),
      scored<&Scores::accuracy>(
          "accuracy", "Training accuracy",
          "The share of the agents' samples that their average classes rightly.",
          means::loss | means::classes),
      scored<&Scores::test_loss>(
          "test_loss", "Test loss",
          "The test samples' mean loss at the agents' average, without penalties.",
          means::test_set),
      scored<&Scores::test_accuracy>(
          "test_accuracy", "Test accuracy",
          "The share of the test samples that the agents' average classes rightly.",
          means::test_set | means::classes),
      {.name = "error_median",
       .description = "The median error of the first 1,024 trials.",
       .of_trial = [](const Reading& now, std::size_t trial) { return now.error[trial]; },
       .figure = {Kind::against_rounds, "Median error", "Median squared error",
                  "The median of the trials’ errors, which a few bad trials do not move."},
       .needs = means::optimum,
       .is_median = true},
  };
  return catalogue;
}

Means needs_of(std::span<const std::string> metrics) {
  Means needs = 0;
  for (const std::string& name : metrics) needs |= metric_catalogue()[name].needs;
  return needs;
}

}  // namespace edas
