#include "study/cases/scoring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "edas/error.hpp"
#include "parts/metrics/catalogue.hpp"

namespace edas {
namespace {

/// Below a quarter, since the costs are estimates.
constexpr double most_metrics_share = 0.23;
/// For all the trials of an algorithm. No one would give up a curve to save this half-second.
constexpr double negligible_cost = 5e8;

struct Lack {
  Means means;
  const char* text;
};

constexpr std::array lacks{
    Lack{means::classes, "samples in classes, which this problem does not have. Use loss"},
    Lack{means::test_set, "test samples. Give a problem with data the key problem.test"},
    Lack{means::loss,
         "the problem's loss. Give it to edas.Problem, or in C++ as ProblemFacts::loss"},
    Lack{means::least_loss,
         "x*, which is not known for this problem. Use loss or gradient_norm_sq"},
    Lack{means::gradient, "the exact gradient, which only the built-in problems give. Use loss"}};

}  // namespace

void require_metric(const std::string& key, const std::string& name, const CaseSpec& spec,
                    const BuiltProblem& problem) {
  const Means needs = metric_catalogue()[name].needs;
  if (spec.exact && metric_catalogue()[name].is_median) {
    throw InputError(fmt::format(
        R"({}: "{}" needs trials, but the exact method has none. Remove it, or set method to "monte_carlo".)",
        key, name));
  }
  if ((needs & ~means::optimum) == 0 && !problem.knows_optimum()) {
    throw InputError(
        fmt::format("{}: \"{}\" needs x*, which is not known for this {} problem. Use loss.", key,
                    name, spec.problem.type));
  }
  for (const Lack& lack : lacks) {
    if ((needs & ~problem.objective.offers & lack.means) != 0)
      throw InputError(fmt::format("{}: \"{}\" needs {}, or remove it.", key, name, lack.text));
  }
}

std::vector<std::string> choose_metrics(const CaseSpec& spec, const BuiltProblem& problem) {
  std::vector<std::string> chosen;
  for (const Metric& metric : metric_catalogue()) {
    const bool asked = spec.metrics && std::ranges::count(*spec.metrics, metric.name) > 0;
    if (asked) require_metric("metrics", metric.name, spec, problem);
    const bool usual = !spec.metrics && !problem.knows_optimum() &&
                       (metric.name == "loss" || metric.name == "test_accuracy");
    if (asked || (usual && (metric.needs & ~problem.objective.offers) == 0))
      chosen.push_back(metric.name);
  }
  return chosen;
}

double plan_recording(CaseSpec& spec, const PreparedCase& prepared) {
  const Objective& objective = prepared.problem->objective;
  const double reading = objective.cost_of(needs_of(prepared.metrics));
  if (reading == 0) return 0;
  const double simulating = objective.costs.update * static_cast<double>(prepared.graph->agents()) *
                            spec.rounds / spec.time.rounds_per_gradient;
  const auto rows = [&] {
    // Such a list may be too long to build, which the footprint has yet to find.
    if (spec.record.every > 0)
      return std::ceil(static_cast<double>(spec.rounds) / spec.record.every) + 1;
    return static_cast<double>(recorded_rounds(spec.record, spec.rounds).size());
  };
  if (spec.record.automatic) {
    const double affordable =
        std::floor(std::max(simulating * most_metrics_share / (1 - most_metrics_share),
                            negligible_cost / static_cast<double>(spec.trials)) /
                   reading);
    while (spec.record.per_decade > 1 && rows() > affordable) --spec.record.per_decade;
    // So few log-spaced rounds would miss most of a learning curve, though an error needs them.
    constexpr Round few_per_decade = 20;
    if (rows() > affordable ||
        (spec.record.per_decade < few_per_decade && !prepared.problem->knows_optimum()))
      spec.record.every =
          static_cast<Round>(std::ceil(spec.rounds / std::max(affordable - 1, 1.0)));
  }
  return reading * rows() / (reading * rows() + simulating);
}

}  // namespace edas
