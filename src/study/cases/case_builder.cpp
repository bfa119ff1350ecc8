#include "study/cases/case_builder.hpp"

#include <algorithm>
#include <numeric>

#include "engine/actors/round_loop.hpp"
#include "engine/exact/exact.hpp"
#include "parts/stepsizes/catalogue.hpp"
#include "study/cases/prepare_algorithm.hpp"
#include "study/cases/scoring.hpp"
#include "study/cases/ticks.hpp"

namespace edas {
namespace {

SpectrumEffort spectrum_effort(const CaseSpec& spec) {
  const bool needed = std::ranges::any_of(spec.algorithms, [](const AlgorithmSpec& algorithm) {
    return algorithm.entry->needs_spectrum || needs_spectrum(algorithm.stepsize);
  });
  return needed ? SpectrumEffort::needed : SpectrumEffort::cheap;
}

void warn_of_start(const CaseSpec& spec, PreparedCase& prepared) {
  if (prepared.problem->start_deviations.empty() || spec.random_start || spec.initial.size() > 1)
    return;
  prepared.warnings.emplace_back(
      "initial gives every weight the same value, so the hidden units stay alike and the network "
      "cannot learn. Remove the key for a random start.");
}

void set_error_scales(const Scenario& scenario, PreparedCase& prepared) {
  const auto squared = [](const std::vector<double>& x) {
    return std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
  };
  // Rounding near x* adds up over a whole run, while that of the start is soon left behind.
  constexpr double share_of_optimum = 1e-22;
  constexpr double share_of_start = 1e-28;
  const double optimum = squared(prepared.problem->facts.optimum);
  const double start = squared(scenario.initial) + squared(scenario.start_deviations);
  prepared.large_error = std::max(1.0, optimum + start);
  prepared.rounding_error = share_of_optimum * optimum + share_of_start * start;
}

/// The tick must suit every algorithm's workload, so the algorithms come before the rounds.
Timekeeping keep_time(CaseSpec& spec, PreparedCase& prepared) {
  if (!spec.clock) return {};
  if (std::string warning = warn_of_rounds(spec); !warning.empty())
    prepared.warnings.push_back(std::move(warning));
  auto clock = std::make_shared<const Clock>(*spec.clock, spec.network, *prepared.graph);
  std::vector<Workload> workloads;
  for (PreparedAlgorithm& algorithm : prepared.algorithms) {
    Workload& work = algorithm.scenario.workload = measure_workload(algorithm.scenario);
    // Algorithms then share a timing more often.
    if (!clock->limits_bandwidth()) work.bytes = {};
    workloads.push_back(work);
  }
  return count_in_ticks(spec, std::move(clock), workloads);
}

/// On the mean link, under the algorithm that sends most often.
double messages_under_way(const CaseSpec& spec, const PreparedCase& prepared) {
  const Graph& graph = *prepared.graph;
  const Clock& clock = *prepared.network->clock();
  double most = 0;
  for (const PreparedAlgorithm& algorithm : prepared.algorithms) {
    const Workload& work = algorithm.scenario.workload;
    double sum = 0;
    for (std::size_t link = 0; link < graph.links(); ++link) {
      sum += std::min(clock.latency(link).mean(), spec.time.shown_after(spec.rounds)) *
             work.exchanges / clock.mean_iteration(graph.sender[link], work);
    }
    most = std::max(most, sum / static_cast<double>(std::max<std::size_t>(graph.links(), 1)));
  }
  return most;
}

}  // namespace

PreparedCase CaseBuilder::build(ExperimentCase& item, std::size_t algorithms) {
  CaseSpec& spec = item.spec;
  PreparedCase prepared;
  prepared.graph = graph_of(item);
  const Graph& graph = *prepared.graph;
  if (!graph.has_w()) require_directed_methods(spec);
  CaseSize size{.agents = static_cast<double>(graph.agents()),
                .links = static_cast<double>(graph.links()),
                .dimension = static_cast<double>(spec.problem.dimension),
                .algorithms = algorithms};
  Footprint(footprint_).add_case(spec, size);
  // Without a clock the network needs no data, so a mistake in it is told before they are read.
  if (!spec.clock) prepared.network = std::make_shared<const NetworkModel>(spec.network, graph);

  prepared.problem = problem_of(item, graph);
  size.dimension = static_cast<double>(prepared.dimension());
  Footprint(footprint_).add_case(spec, size);
  if (spec.exact) {
    require_exact_method(spec, graph, prepared.problem->quadratic.get(),
                         spec.clock || prepared.network->ideal());
  } else {
    prepared.batches =
        BatchPlan(spec.trials, graph.agents(), prepared.dimension(), lanes_may_part(spec));
  }

  prepared.spectrum = spectrum_of(item, graph);
  prepared.warnings = graph.notes;
  prepared.warnings.insert(prepared.warnings.end(), prepared.problem->warnings.begin(),
                           prepared.problem->warnings.end());
  warn_of_start(spec, prepared);
  prepared.metrics = choose_metrics(spec, *prepared.problem);
  for (const AlgorithmSpec& algorithm : spec.algorithms) {
    prepared.algorithms.push_back({scenario_of(algorithm, spec, prepared)});
  }
  set_error_scales(prepared.algorithms.front().scenario, prepared);
  prepared.time = keep_time(spec, prepared);
  if (spec.clock) {
    prepared.network = std::make_shared<const NetworkModel>(spec.network, graph, prepared.time);
    size.messages_under_way = messages_under_way(spec, prepared);
  }
  prepared.metrics_share = plan_recording(spec, prepared);
  footprint_.add_case(spec, size);
  prepared.recorded_rounds =
      std::make_shared<const std::vector<Round>>(recorded_rounds(spec.record, spec.rounds));

  const auto centralised = [](const AlgorithmSpec& one) { return one.entry->centralised; };
  if (!std::ranges::all_of(spec.algorithms, centralised)) {
    prepared.damage = assess_damage(graph, *prepared.network, spec.rounds);
  }
  for (const Obstacle& obstacle : prepared.damage) prepared.warnings.push_back(obstacle.text());
  for (std::size_t index = 0; index < spec.algorithms.size(); ++index) {
    connect_algorithm(index, spec, prepared);
    if (spec.exact)
      require_linear(prepared.algorithms[index].scenario, spec.algorithms[index].label);
  }
  return prepared;
}

std::shared_ptr<const Graph> CaseBuilder::graph_of(const ExperimentCase& item) {
  auto& graph = graphs_[item.graph_key];
  if (!graph) {
    graph = std::make_shared<const Graph>(build_graph(item.spec.graph));
    footprint_.add_graph(static_cast<double>(graph->agents()), static_cast<double>(graph->links()));
  }
  return graph;
}

std::shared_ptr<const BuiltProblem> CaseBuilder::problem_of(const ExperimentCase& item,
                                                            const Graph& graph) {
  auto& problem = problems_[item.problem_key];
  if (!problem) {
    problem = std::make_shared<const BuiltProblem>(build_problem(item.spec, graph, data_));
    footprint_.add_problem(problem->bytes);
  }
  return problem;
}

/// The effort is part of the key, so that a case never depends on the others in its sweep.
Spectrum CaseBuilder::spectrum_of(const ExperimentCase& item, const Graph& graph) {
  const SpectrumEffort effort = spectrum_effort(item.spec);
  auto& spectrum = spectra_[{&graph, effort}];
  if (!spectrum) spectrum = find_spectrum(item.spec.graph, graph, effort);
  return *spectrum;
}

}  // namespace edas
