#include "study/experiment/case_spec.hpp"

#include <fmt/format.h>

#include <map>

#include "parts/algorithms/recurrence.hpp"
#include "parts/graph/catalogue.hpp"
#include "parts/language/flow.hpp"
#include "parts/metrics/catalogue.hpp"
#include "parts/problems/catalogue.hpp"
#include "parts/stepsizes/catalogue.hpp"

namespace edas::config {
namespace {

std::vector<AgentPair> edges_of(const Section& edges, std::size_t nodes) {
  std::vector<AgentPair> pairs;
  pairs.reserve(edges.size());
  for (const Value& edge : edges.value.items()) {
    const AgentPair pair{number_or(edge.items()[0], 0U), number_or(edge.items()[1], 0U)};
    const std::size_t last = std::max(pair[0], pair[1]);
    if (nodes > 0 && last >= nodes) AgentCount{nodes}.check_exists(edges.item(pairs.size()), last);
    pairs.push_back(pair);
  }
  return pairs;
}

SampleSpec sample_spec(const Section& sample, const std::string& graph_type) {
  if (!sample) return {};
  if (graph_catalogue()[graph_type].has_phases) {
    sample.fail(
        fmt::format("the type \"{}\" changes its links already. Remove this key, or sample "
                    "a fixed graph.",
                    graph_type));
  }
  if (type_of(sample.value) == "matching") return {SampleSpec::Type::matching};
  const double probability = sample.value["probability"].number();
  return {probability < 1 ? SampleSpec::Type::links : SampleSpec::Type::whole, probability};
}

GraphSpec graph_spec(const Section& section, std::uint64_t experiment_seed,
                     const LengthSpec& lengths) {
  const Value& graph = section.value;
  GraphSpec spec{.lengths = lengths};
  spec.type = graph["type"].text();
  spec.nodes = number_or(graph["nodes"], spec.nodes);
  if (const auto read = graph_catalogue()[spec.type].read) read(section, spec);
  if (graph.has("weights")) spec.weights = graph["weights"].text();
  spec.laziness = graph["laziness"].number();
  spec.directed = graph["directed"].flag();
  spec.largest_component = graph["largest_component"] == Value(true);
  spec.options = options_of(graph);
  spec.seed = graph["seed"].natural().value_or(experiment_seed);
  spec.edges = edges_of(section["edges"], spec.nodes);
  const Section rows = section["values"];
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Section row = rows.item(i);
    if (row.size() != rows.size()) {
      row.fail(fmt::format("W must be square: it has {} rows, but this one has {} numbers.",
                           rows.size(), row.size()));
    }
    spec.values.push_back(numbers_of(row.value));
  }
  spec.path = graph["path"].text();
  spec.format = graph["format"].text();
  spec.array = graph["array"].text();
  spec.text = text_spec(graph);
  spec.sample = sample_spec(section["sample"], spec.type);
  const Section graphs = section["graphs"];
  for (std::size_t i = 0; i < graphs.size(); ++i) {
    // Each has a seed of its own, or two random graphs of one kind would be the same.
    GraphSpec& member =
        spec.graphs.emplace_back(graph_spec(graphs.item(i), spec.seed + i, lengths));
    member.in_sequence = true;
    member.laziness += spec.laziness * (1 - member.laziness);
  }
  return spec;
}

AgentCount agent_count(const GraphSpec& graph) {
  const std::size_t nodes = graph.values.empty() ? graph.nodes : graph.values.size();
  if (nodes == 0 || graph.largest_component) return {};
  return {nodes};
}

ProblemSpec problem_spec(const Section& section, const AgentCount& count) {
  const Value& problem = section.value;
  ProblemSpec spec{.type = problem["type"].text(), .options = options_of(problem)};
  if (const auto read = problem_catalogue()[spec.type].read) read(section, count, spec);
  return spec;
}

StepsizeSpec stepsize_spec(const Section& section) {
  const Value keys =
      section.value.is_number() ? constant_stepsize_keys(section.value) : section.value;
  StepsizeSpec spec{keys["type"].text(), options_of(keys)};
  if (keys["at"].is_list()) spec.iterations = numbers_of(keys["at"]);
  if (const auto check = stepsize_catalogue()[spec.type].check) check(section);
  return spec;
}

std::shared_ptr<const AlgorithmEntry> entry_of(const Section& algorithm, double l1) {
  try {
    return std::make_shared<const AlgorithmEntry>(
        configure_algorithm(algorithm_catalogue()[type_of(algorithm.value)], algorithm.value, l1));
  } catch (const recurrence::Fault& fault) {
    const std::size_t dot = fault.key.find('.');
    const Section block = algorithm[fault.key.substr(0, dot)];
    const std::string inner = dot == std::string::npos ? "" : fault.key.substr(dot + 1);
    // A built-in method has its parameters as keys of its own.
    if (!block) (algorithm[inner] ? algorithm[inner] : algorithm).fail(fault.what());
    if (inner.empty()) block.fail(fault.what());
    (block.value.is_list() ? block.item(std::stoul(inner)) : block[inner]).fail(fault.what());
  }
}

void require_proximal_step(const Section& algorithm, const AlgorithmSpec& spec) {
  if (spec.entry->flow && spec.entry->flow->uses(recurrence::Setting::l1)) return;
  algorithm.fail(
      fmt::format("{} has no proximal step, and so would ignore problem.l1. Use nids or pg_extra, "
                  "or a recurrence "
                  "that calls prox(v, alpha), which may be a centralised one.",
                  shown(spec.label)));
}

std::vector<AlgorithmSpec> algorithm_specs(const Section& algorithms, const Section& stepsize,
                                           double l1) {
  // Without the key, it serves only recurrences that never read it.
  const StepsizeSpec shared =
      stepsize ? stepsize_spec(stepsize) : StepsizeSpec{"constant", {{{"value", 1.0}}}};
  std::vector<AlgorithmSpec> specs;
  std::map<std::string, std::size_t> first_with_label;
  for (std::size_t i = 0; i < algorithms.size(); ++i) {
    const Section algorithm = algorithms.item(i);
    const std::string& written = type_of(algorithm.value);
    const AlgorithmInfo& info = algorithm_catalogue()[written];
    const std::string label = algorithm["label"] ? algorithm.value["label"].text() : written;
    if (const auto [first, is_new] = first_with_label.emplace(label, i); !is_new) {
      algorithm.fail(fmt::format(R"(algorithms.{} is called {} too. Give each its own label, as )"
                                 R"(in {{"type": "{}", "label": "..."}}.)",
                                 first->second, shown(label), written));
    }
    const Section own = algorithm["stepsize"];
    const Options options = options_of(algorithm.value.with("label", {}).with("stepsize", {}));
    const auto entry = entry_of(algorithm, l1);
    if (!own && !stepsize && entry->reads_stepsize()) {
      stepsize.fail(fmt::format(
          R"(this key is missing, and {} has no stepsize of its own. Give )"
          R"(a number, or one like {{"type": "diminishing", "scale": 20, "offset": 200}}.)",
          shown(label)));
    }
    specs.push_back({info.name, label, own ? stepsize_spec(own) : shared, options, entry});
    if (l1 > 0) require_proximal_step(algorithm, specs.back());
  }
  return specs;
}

void read_start(const Value& initial, CaseSpec& spec) {
  if (initial.is_object()) {
    spec.random_start = {initial["std"].number(), initial["per_agent"].flag()};
  } else {
    spec.initial = numbers_of(initial);
  }
}

void read_outputs(const Section& root, CaseSpec& spec) {
  if (root["metrics"]) spec.metrics = texts_in(root.value["metrics"]);
  spec.saves_iterates = root["save"].size() > 0;
  spec.tune_by = root.value["tune_by"].text();
  if (!spec.tune_by.empty() && (metric_catalogue()[spec.tune_by].needs & means::test_set) != 0) {
    root["tune_by"].fail(
        "choosing by the test samples would flatter the results on them. Use loss or accuracy.");
  }
  if (!spec.tune_by.empty() && metric_catalogue()[spec.tune_by].is_median)
    root["tune_by"].fail("candidates are scored by a mean over the trials. Use error.");
}

}  // namespace

Value leave_open(const Value& written, Value filled, CaseSpec& spec) {
  const ProblemEntry& problem = problem_catalogue()[spec.problem.type];
  if (problem.starts_at_random && !written.has("initial")) {
    spec.random_start.emplace();
    filled = filled.with("initial", {});
  }
  const bool may_score = spec.metrics || problem.may_lack_optimum || spec.problem.has_penalties();
  if (may_score && !spec.problem.data.path.empty() && !written.has("record")) {
    spec.record.automatic = true;
    filled = filled.with("record", {});
  }
  return filled;
}

CaseSpec case_spec(const Value& experiment) {
  const Section root{experiment};
  CaseSpec spec;
  spec.seed = experiment["seed"].natural().value_or(spec.seed);
  spec.trials = number_or(experiment["trials"], spec.trials);
  spec.rounds = number_or(experiment["rounds"], spec.rounds);
  spec.exact = experiment["method"].text() == "exact";
  read_start(experiment["initial"], spec);
  read_outputs(root, spec);
  spec.record.every = number_or(experiment["record"]["every"], spec.record.every);
  spec.record.per_decade = number_or(experiment["record"]["per_decade"], spec.record.per_decade);
  const bool has_clock = experiment.has("clock");
  spec.seconds = seconds_of(root["seconds"], has_clock);
  spec.record.every_seconds = seconds_of(root["record"]["every_seconds"], has_clock);
  spec.graph = graph_spec(root["graph"], spec.seed, length_spec(root["clock"]));
  const AgentCount count = agent_count(spec.graph);
  spec.problem = problem_spec(root["problem"], count);
  spec.algorithms = algorithm_specs(root["algorithms"], root["stepsize"], spec.problem.l1);
  spec.network = network_spec(root["network"], count, has_clock);
  if (has_clock) spec.clock = clock_spec(root["clock"], count);

  if (problem_catalogue()[spec.problem.type].states_dimension && experiment["initial"].is_list() &&
      spec.initial.size() != spec.problem.dimension) {
    root["initial"].fail(
        fmt::format("the list has length {}, but problem.dimension is {}. Make "
                    "them agree, or give one number for all coordinates.",
                    spec.initial.size(), spec.problem.dimension));
  }
  return spec;
}

}  // namespace edas::config
