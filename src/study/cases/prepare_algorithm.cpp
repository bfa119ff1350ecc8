#include "study/cases/prepare_algorithm.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/support/terminal.hpp"
#include "edas/error.hpp"
#include "engine/actors/round_loop.hpp"
#include "parts/algorithms/recurrence.hpp"
#include "parts/stepsizes/catalogue.hpp"
#include "study/cases/period.hpp"
#include "study/cases/ticks.hpp"

namespace edas {
namespace {

std::vector<double> initial_point(const CaseSpec& spec, std::size_t dimension) {
  if (spec.initial.size() == dimension) return spec.initial;
  if (spec.initial.size() != 1) {
    throw InputError(
        fmt::format("initial: has {} numbers, but the problem's dimension is {}. Give one number "
                    "for every coordinate, or a list of {}.",
                    spec.initial.size(), dimension, dimension));
  }
  std::vector<double> point(dimension, spec.initial.front());
  return point;
}

std::vector<double> start_deviations(const CaseSpec& spec, const PreparedCase& prepared) {
  if (!spec.random_start) return {};
  const std::optional<double> deviation = spec.random_start->deviation;
  return deviation ? std::vector(prepared.dimension(), *deviation)
                   : prepared.problem->start_deviations;
}

AlgorithmSetting setting_of(const AlgorithmSpec& algorithm, const PreparedCase& prepared) {
  const std::size_t agents = prepared.graph->agents();
  const ProblemFacts& facts = prepared.problem->facts;
  return {.options = algorithm.options,
          .agents = agents,
          .dimension = prepared.dimension(),
          .lambda_2 = agents == 1 ? 0.0 : prepared.spectrum.lambda_2,
          .lambda_n = agents == 1 ? 0.0 : prepared.spectrum.lambda_n,
          .mu = facts.mu,
          .smoothness = facts.smoothness};
}

std::unique_ptr<Algorithm> make_algorithm(const AlgorithmSpec& algorithm,
                                          const AlgorithmSetting& setting) {
  const AlgorithmEntry& entry = *algorithm.entry;
  const std::string label = printable(algorithm.label);
  if (entry.needs_spectrum && !setting.lambda_2) {
    throw InputError(fmt::format(
        "algorithms: \"{}\" needs the second eigenvalue of W, which could not be found for this "
        "graph. Use a smaller, undirected graph, or another algorithm.",
        label));
  }
  try {
    return entry.make(setting);
  } catch (const recurrence::Fault& fault) {
    throw InputError(fmt::format("algorithms: \"{}\", {}: {}", label, fault.key, fault.what()));
  }
}

void require_enough_samples(const AlgorithmSpec& algorithm, const Algorithm& made, Round rounds) {
  if (const int samples = made.samples_per_iteration();
      samples > 1 && (rounds + 2.0) * samples > never) {
    throw InputError(
        fmt::format("rounds: \"{}\" takes {} samples an iteration, but an agent can take only {} "
                    "in a run. Use fewer rounds or local_steps.",
                    printable(algorithm.label), samples, never));
  }
}

/// A centralised recurrence under the baseline's name, as `edas show` prints it, stands in for it.
bool is_baseline(const AlgorithmSpec& algorithm) {
  const AlgorithmEntry& entry = *algorithm.entry;
  const AlgorithmEntry* namesake = algorithm_catalogue().find(algorithm.label);
  return entry.traits.baseline ||
         (entry.flow && entry.centralised && namesake != nullptr && namesake->traits.baseline);
}

/// On an ideal network, or at the mean agent's pace.
double most_iterations(const CaseSpec& spec, const Scenario& scenario) {
  const Clock* clock = scenario.network->clock();
  if (clock == nullptr)
    return static_cast<double>(spec.rounds) / exchanges_of(scenario.info.message);
  return spec.time.shown_after(spec.rounds) / clock->mean_iteration(scenario.workload);
}

}  // namespace

void require_directed_methods(const CaseSpec& spec) {
  for (const AlgorithmSpec& algorithm : spec.algorithms) {
    const AlgorithmEntry& entry = *algorithm.entry;
    if (accepts_directed_graph(entry)) continue;
    if (entry.is_users_recurrence()) {
      const recurrence::Node* w = entry.flow->find([](const recurrence::Node& node) {
        return node.op == recurrence::Op::mix && mixes_with_w(node.mixing());
      });
      throw InputError(
          fmt::format("algorithms: \"{}\" mixes with the symmetric W, but the graph is directed. "
                      "Mix with R or C, or use an undirected graph.{}",
                      printable(algorithm.label), point_at(entry.flow->text, w->place)));
    }
    config::Words accepting;
    for (const AlgorithmEntry& listed : algorithm_catalogue()) {
      const AlgorithmEntry other = configure_algorithm(listed);
      if (other.make &&
          std::ranges::count(assumptions_of(other), Assumption::symmetric_weights) == 0)
        accepting.push_back(other.name);
    }
    throw InputError(
        fmt::format("algorithms: \"{}\" needs a symmetric W, but the graph is directed. Use an "
                    "undirected graph, or a method that accepts a directed one: {}.",
                    algorithm.type, fmt::join(accepting, ", ")));
  }
}

Scenario scenario_of(const AlgorithmSpec& algorithm, const CaseSpec& spec,
                     const PreparedCase& prepared) {
  const ProblemFacts& facts = prepared.problem->facts;
  const AlgorithmSetting setting = setting_of(algorithm, prepared);
  const bool knows_optimum = prepared.problem->knows_optimum();
  return {.graph = prepared.graph,
          .problem = prepared.problem->problem,
          .optimum = knows_optimum ? facts.optimum : std::vector<double>(facts.dimension),
          .knows_optimum = knows_optimum,
          .info = *algorithm.entry,
          .setting = setting,
          .algorithm = make_algorithm(algorithm, setting),
          .stepsize = make_stepsize(algorithm.stepsize, facts, prepared.spectrum, setting.agents),
          .initial = initial_point(spec, prepared.dimension()),
          .start_deviations = start_deviations(spec, prepared),
          .starts_apart = spec.random_start && spec.random_start->per_agent,
          .seed = spec.seed,
          .metrics = prepared.metrics,
          .objective = {prepared.problem, &prepared.problem->objective},
          .saves_iterates = spec.saves_iterates,
          .has_costly_calls = spec.problem.attached != nullptr};
}

void connect_algorithm(std::size_t index, const CaseSpec& spec, PreparedCase& prepared) {
  const AlgorithmSpec& algorithm = spec.algorithms[index];
  const AlgorithmEntry& entry = *algorithm.entry;
  const Graph& graph = *prepared.graph;
  const ProblemFacts& facts = prepared.problem->facts;
  PreparedAlgorithm& added = prepared.algorithms[index];
  Scenario& scenario = added.scenario;
  if (is_baseline(algorithm) && !prepared.baseline) prepared.baseline = index;
  scenario.network = prepared.network;
  scenario.recorded_rounds = rounds_to_record(scenario, prepared.recorded_rounds, prepared.time);
  scenario.period = period_of(spec, scenario);
  scenario.setting.staleness = prepared.network->staleness(graph, scenario.workload);
  if (scenario.setting.staleness > 0)
    scenario.algorithm = make_algorithm(algorithm, scenario.setting);
  require_enough_samples(algorithm, *scenario.algorithm, spec.rounds);
  if (entry.traits.has_edas_theorem && !graph.changes() && scenario.knows_optimum) {
    added.theorem = theorem_conditions(scenario.stepsize, facts, prepared.spectrum, graph.agents());
  }
  const FaultSurvey faults =
      survey_faults(graph, *prepared.network, spec.rounds, scenario.workload);
  added.breaches = find_breaches(entry, {scenario.stepsize, facts, prepared.spectrum, faults, graph,
                                         most_iterations(spec, scenario), scenario.starts_apart});
  for (const Obstacle& breach : added.breaches) {
    added.warnings.push_back(printable(algorithm.label) + " " + breach.text());
  }
  if (!entry.flow) return;
  for (const std::string& warning : entry.flow->warnings) {
    added.warnings.push_back(printable(algorithm.label) + " " + warning);
  }
}

}  // namespace edas
