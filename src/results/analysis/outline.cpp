// What is known of the results before the run.
#include "parts/language/flow.hpp"
#include "results/analysis/analysis.hpp"

namespace edas {
namespace {

template <class Number>
double or_unknown(const std::optional<Number>& number) {
  return number ? static_cast<double>(*number) : unknown;
}

GraphSummary outline_graph(const GraphSpec& spec, const Graph& graph, const Spectrum& spectrum) {
  GraphSummary summary{
      .type = spec.type,
      .directed = graph.directed,
      .changes = graph.changes(),
      .period = graph.phases.empty() ? unknown : static_cast<double>(graph.phases.size()),
      .nodes = static_cast<double>(graph.agents()),
      .edges = static_cast<double>(graph.edges),
      .lambda_2 = or_unknown(spectrum.lambda_2),
      .lambda_n = or_unknown(spectrum.lambda_n),
      .spectral_gap = or_unknown(spectrum.spectral_gap)};
  if (graph.agents() > GraphSummary::most_listed_nodes ||
      graph.edges > GraphSummary::most_listed_edges)
    return summary;
  summary.listed_nodes = graph.agents();
  for (const NodePair& link : pairs_of(graph)) {
    if (graph.directed || link[0] < link[1]) summary.edge_list.push_back(link);
  }
  summary.positions = graph.positions;
  summary.node_names = graph.names;
  return summary;
}

ProblemSummary outline_problem(const ProblemSpec& spec, const BuiltProblem& problem) {
  return {.type = spec.type,
          .dimension = static_cast<double>(problem.facts.dimension),
          .knows_optimum = problem.knows_optimum(),
          .least_loss = problem.objective.least_loss,
          .samples = or_unknown(problem.samples),
          .mu = or_unknown(problem.facts.mu),
          .smoothness = or_unknown(problem.facts.smoothness),
          .gradient_variance = or_unknown(problem.facts.gradient_variance)};
}

Outcome outline_algorithm(const AlgorithmSpec& spec, const PreparedCase& item, std::size_t index) {
  const Scenario& scenario = item.algorithms[index].scenario;
  const AlgorithmEntry& entry = scenario.info;
  Outcome outcome{.label = spec.label,
                  .type = entry.name,
                  .description = entry.description,
                  .source = entry.traits.source,
                  .centralised = entry.centralised,
                  .baseline = item.baseline == index,
                  .constant_stepsize = scenario.stepsize.constant.has_value(),
                  .theory_exponent = or_unknown(entry.traits.theory_exponent),
                  .recurrence_note = std::string(entry.traits.beyond_recurrence),
                  .theorem = item.algorithms[index].theorem};
  if (const Clock* clock = item.network->clock())
    outcome.iteration_seconds = clock->mean_iteration(scenario.workload);
  if (entry.flow) outcome.recurrence = entry.flow->text;
  // The formula is for SGD without momentum.
  if (entry.traits.baseline && !entry.traits.runs_recurrence(scenario.setting.options))
    outcome.asymptote = or_unknown(sgd_asymptote(item, scenario.stepsize));
  for (const Candidate& candidate : spec.candidates) {
    Tried& tried = outcome.candidates.emplace_back();
    for (const TunedValue& value : candidate.values)
      tried.values.emplace_back(value.key, value.json);
  }
  return outcome;
}

Case outline_case(const Study& study, std::size_t index) {
  const CaseSpec& spec = study.spec(index);
  const PreparedCase& item = study.cases[index];
  Case run{.rounds = static_cast<double>(spec.rounds),
           .trials = spec.exact ? unknown : static_cast<double>(spec.trials),
           .exact = spec.exact,
           .expiry = item.network->expiry(),
           .graph = outline_graph(spec.graph, *item.graph, item.spectrum),
           .problem = outline_problem(spec.problem, *item.problem),
           .warnings = item.warnings,
           .notes = item.problem->notes};
  for (std::size_t key = 0; const std::string& json : study.experiment.cases[index].parameters)
    run.parameters.emplace_back(study.experiment.swept_keys[key++], json);
  if (const Clock* clock = item.network->clock()) {
    run.seconds = spec.time.shown_after(spec.rounds);
    run.tick = spec.time.shown_after(1);
    run.gradient_seconds = clock->mean_gradient();
  }
  if (run.knows_optimum()) run.metrics.push_back(&metric_catalogue()["error"]);
  for (const std::string& name : item.metrics) run.metrics.push_back(&metric_catalogue()[name]);
  if (study.tuning) {
    run.tuned_by = &metric_catalogue()[spec.tune_by];
    run.tuning_trials = static_cast<double>(study.tuning->cases[index].batches.trials());
  }
  for (std::size_t algorithm = 0; algorithm < spec.algorithms.size(); ++algorithm)
    run.outcomes.push_back(outline_algorithm(spec.algorithms[algorithm], item, algorithm));
  return run;
}

}  // namespace

std::optional<double> sgd_asymptote(const PreparedCase& item, const Stepsize& stepsize) {
  const ProblemFacts& facts = item.problem->facts;
  if (!stepsize.harmonic || !facts.mu || !facts.gradient_variance) return std::nullopt;
  const double scale = stepsize.harmonic->scale;
  const double theta = scale * *facts.mu;
  if (theta <= 0.5) return std::nullopt;
  return scale * scale * *facts.gradient_variance /
         ((2 * theta - 1) * static_cast<double>(item.graph->agents()));
}

RunResults outline_results(const Study& study, RunIdentity identity) {
  RunResults results{.name = study.experiment.name,
                     .description = study.experiment.description,
                     .version = std::string(version()),
                     .identity = std::move(identity)};
  for (std::size_t index = 0; index < study.cases.size(); ++index)
    results.cases.push_back(outline_case(study, index));
  return results;
}

}  // namespace edas
