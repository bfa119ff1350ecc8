// What `edas check` prints.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/support/memory.hpp"
#include "base/support/terminal.hpp"
#include "base/support/words.hpp"
#include "results/stored/curves.hpp"
#include "results/terminal/tables.hpp"
#include "study/cases/stable_stepsizes.hpp"

namespace edas {
namespace {

std::string number_or_unknown(const std::optional<double>& value) {
  return value ? fmt::format("{:.6g}", *value) : "unknown";
}

std::string describe_spectrum(const Graph& graph, const Spectrum& spectrum) {
  const std::string gap = number_or_unknown(spectrum.spectral_gap);
  if (!graph.phases.empty()) {
    return fmt::format("spectral gap {}, of the product of a period of {}", gap,
                       count_of(graph.phases.size(), "iteration"));
  }
  if (graph.changes()) {
    const bool counted = graph.sample.type == SampleSpec::Type::matching && spectrum.spectral_gap;
    return fmt::format("spectral gap {}, of the expected W^T W",
                       counted ? fmt::format("about {:.3g}", *spectrum.spectral_gap) : gap);
  }
  return fmt::format("lambda_2 {}, lambda_n {}, spectral gap {}",
                     number_or_unknown(spectrum.lambda_2), number_or_unknown(spectrum.lambda_n),
                     gap);
}

std::string describe_sample(const SampleSpec& sample) {
  if (sample.type == SampleSpec::Type::matching)
    return ", with a random matching in each iteration";
  if (sample.type == SampleSpec::Type::whole) return "";
  return fmt::format(", each present with probability {}", sample.probability);
}

std::string describe_metrics(const CaseSpec& spec, const PreparedCase& item) {
  std::string text = fmt::format("{}", fmt::join(item.metrics, ", "));
  if (item.metrics_share > 0)
    text += fmt::format(", for about {:.0f}% of the time", std::ceil(100 * item.metrics_share));
  if (spec.record.automatic) {
    text += spec.record.every > 0
                ? fmt::format("; edas chose a record.every of {}", spec.record.every)
                : fmt::format("; edas chose a record.per_decade of {}", spec.record.per_decade);
  }
  return text;
}

std::string describe_candidates(const AlgorithmSpec& algorithm) {
  config::Words keys;
  for (const TunedValue& value : algorithm.candidates.front().values) keys.push_back(value.key);
  return fmt::format("{}, with {} for {}", algorithm.label,
                     count_of(algorithm.candidates.size(), "candidate"),
                     config::listed(keys, "and"));
}

std::string describe_case(const Study& study, std::size_t case_index) {
  const CaseSpec& spec = study.spec(case_index);
  const PreparedCase& item = study.cases[case_index];
  const Graph& graph = *item.graph;
  const BuiltProblem& problem = *item.problem;
  std::vector<std::vector<std::string>> rows{
      {"graph", fmt::format("{}{}, {}, {}{}", spec.graph.type, graph.directed ? " (directed)" : "",
                            count_of(graph.agents(), "agent"), count_of(graph.edges, "edge"),
                            describe_sample(graph.sample))},
      {"spectrum", describe_spectrum(graph, item.spectrum)},
      {"problem",
       fmt::format("{}, dimension {}{}, mu {}, L {}", spec.problem.type, item.dimension(),
                   problem.samples ? ", " + count_of(*problem.samples, "sample") : "",
                   number_or_unknown(problem.facts.mu),
                   number_or_unknown(problem.facts.smoothness))}};
  for (const std::string& note : problem.notes) rows.push_back({"", note});
  rows.push_back({"run", fmt::format("{} of {}, {} of them recorded",
                                     spec.exact ? "exact curves" : count_of(spec.trials, "trial"),
                                     count_of(static_cast<std::size_t>(spec.rounds), "round"),
                                     item.recorded_rounds->size() - 1)});
  if (!item.metrics.empty()) rows.push_back({"metrics", describe_metrics(spec, item)});
  if (study.tuning) {
    rows.push_back(
        {"tuning",
         fmt::format("by the final {}{}", spec.tune_by,
                     spec.exact ? ""
                                : ", on " + count_of(study.tuning->spec(case_index).trials,
                                                     "other trial"))});
  }
  const Clock* clock = item.network->clock();
  if (clock != nullptr) {
    rows.push_back({"clock", fmt::format("{:.6g} s, with a tick of {} for each round{}",
                                         spec.time.shown_after(spec.rounds), spec.time.length(1),
                                         spec.clock->tick ? "" : ", chosen by edas")});
  }
  if (const std::optional<Round> expiry = item.network->expiry()) {
    rows.push_back({"network", fmt::format("a neighbour counts as gone after {} of silence",
                                           spec.time.length(*expiry))});
  }
  const std::vector<std::string> stability = describe_stability(spec, item);
  for (std::size_t index = 0; index < item.algorithms.size(); ++index) {
    const PreparedAlgorithm& algorithm = item.algorithms[index];
    const char* heading = index == 0 ? "algorithms" : "";
    if (!spec.algorithms[index].candidates.empty()) {
      rows.push_back({heading, describe_candidates(spec.algorithms[index])});
      continue;
    }
    const Scenario& scenario = algorithm.scenario;
    rows.push_back(
        {heading, spec.algorithms[index].label + (scenario.info.reads_stepsize()
                                                      ? ", stepsize " + scenario.stepsize.formula
                                                      : ", which reads no stepsize")});
    if (clock != nullptr) {
      rows.push_back({"", fmt::format("  an iteration is {:.4g} s of work on average",
                                      clock->mean_iteration(algorithm.scenario.workload))});
    }
    if (!stability[index].empty()) rows.push_back({"", "  " + stability[index]});
    for (const TheoremCondition& condition : algorithm.theorem) {
      const char* verdict = !condition.holds ? "unknown" : *condition.holds ? "holds" : "fails";
      rows.push_back({"", fmt::format("  theorem's condition {}: {} ({})", verdict,
                                      condition.statement, condition.detail)});
    }
  }
  return aligned(rows);
}

}  // namespace

std::string describe_study(const Study& study, std::size_t threads, double building_bytes) {
  std::string text;
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    if (!study.experiment.swept_keys.empty()) {
      text += printable(case_name(study.experiment, index)) + '\n';
    }
    text += describe_case(study, index) + '\n';
  }
  constexpr double noise_of_measuring = 20e6;
  const MemoryBill running = study.footprint.peak(threads);
  const bool building_costs_more = building_bytes > std::max(running.total(), noise_of_measuring);
  std::string memory =
      fmt::format("about {} on {}, of {} available",
                  format_bytes(building_costs_more ? building_bytes : running.total()),
                  count_of(threads, "thread"), format_bytes(memory_limit()));
  if (running.total() > std::max(noise_of_measuring, building_bytes / 2))
    memory += "; " + running.describe_largest();
  return text +
         aligned({{"work", fmt::format("{:.3g} agent updates in {}{}", study.updates(),
                                       count_of(study.cases.size(), "case"),
                                       study.tuning ? fmt::format(", after up to {:.3g} for tuning",
                                                                  study.tuning->updates())
                                                    : "")},
                  {"memory", memory},
                  {"output",
                   fmt::format("about {} in curves.csv", format_bytes(curves_csv_bytes(study)))}});
}

}  // namespace edas
