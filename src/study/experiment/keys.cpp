// The keys of the experiment file, with their meanings, ranges and defaults. Those of one type of
// graph, problem, stepsize or algorithm come from its table.
#include "study/experiment/keys.hpp"

#include "base/model/specs.hpp"
#include "base/schema/declare.hpp"
#include "base/support/words.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "parts/graph/catalogue.hpp"
#include "parts/metrics/catalogue.hpp"
#include "parts/problems/catalogue.hpp"
#include "parts/stepsizes/catalogue.hpp"

namespace edas::config {
namespace {

using namespace declare;

Rule graph() {
  const Rule sample = named(typed({
      {"links",
       "Each edge is present with a probability.",
       {required("probability", positive(1), "The chance that an edge is present.")}},
      {"matching", "A random maximal matching, whose pairs average with weights 1/2."},
  }));
  Fields common = common_graph_keys();
  common.push_back(
      defaulted("largest_component", boolean(), false,
                "Keep the largest component of a disconnected graph instead of refusing it."));
  common.push_back(
      optional("sample", sample, "A fresh random part of the graph for each iteration and trial.")
          .also_called("sampling gossip"));
  return typed(types_of(graph_catalogue()), common);
}

Rule stepsize() {
  Rule schedule = typed(types_of(stepsize_catalogue()),
                        {optional("warmup", whole(0, limits::rounds),
                                  "The iterations in which it rises linearly to its full size.")
                             .also_called("warm_up warmup_steps")});
  schedule.expand = [](const Value& value, const std::string& key, const Value&) {
    if (!value.is_null()) return constant_stepsize_keys(value);
    // Of the types that share a key, the first is the plainest.
    for (const StepsizeEntry& entry : stepsize_catalogue()) {
      if (std::ranges::count(entry.keys, key, &Field::name) > 0)
        return Value::object({{"type", entry.name}});
    }
    return value;
  };
  return either({positive(), schedule});
}

Rule initial() {
  const Rule normal =
      typed({{"normal",
              "Drawn afresh in each trial.",
              {required("std", number(0), "The standard deviation of each coordinate."),
               defaulted("per_agent", boolean(), false,
                         "Whether each agent draws a point of its own.")}}});
  return either({number(), list(number()), normal});
}

/// Those that are recorded on request, after `others`.
Rule metric_name(Words others = {}) {
  for (const Metric& metric : metric_catalogue()) {
    if (metric.needs != 0) others.push_back(metric.name);
  }
  return choice(others);
}

constexpr OtherWords words_for_stepsize = "lr learning_rate step alpha eta schedule";

Rule algorithm() {
  std::vector<Type> types;
  for (const AlgorithmEntry& entry : algorithm_catalogue()) {
    types.push_back({entry.name, credited(entry.description, entry.traits.source), entry.all_keys(),
                     entry.aliases, entry.traits.other_words});
  }
  return named(typed(
      types, {optional("label", word(), "Its name in the results. By default the type as written."),
              key(Need::inherited, "stepsize", stepsize(), "By default the experiment's.")
                  .also_called(words_for_stepsize),
              key(Need::supplies, "file", path(), "A JSON file that holds the entry's other keys.")
                  .also_called("path include import")}));
}

}  // namespace

Rule experiment_rule() {
  const Rule record = object({
      key(Need::alternative, "every", whole(1, limits::rounds), "Record every N-th round."),
      key(Need::alternative, "per_decade", whole(1, limits::per_decade),
          "Record N log-spaced rounds in each decade."),
      key(Need::alternative, "every_seconds", seconds_rule(),
          "With a clock, record once in so many seconds."),
  });
  return object({
      optional("$schema", text(), "Where an editor finds the output of `edas schema`."),
      optional("name", text(), "The title of the report."),
      optional("description", text(), "What the experiment is for."),
      defaulted("seed", seed(), 1, "Fixes every random draw.")
          .also_called("random_seed random_state rng"),
      defaulted("trials", whole(1, limits::count), 1, "Independent runs to average over.")
          .also_called("runs n_runs num_runs repeats repetitions replicates seeds"),
      key(Need::alternative, "rounds", whole(1, limits::rounds),
          "The rounds of messages in each trial.")
          .also_called(
              "iterations iters n_iter max_iter num_iterations steps num_steps epochs horizon"),
      key(Need::alternative, "seconds", seconds_rule(),
          "With a clock, the simulated length of each trial.")
          .also_called("duration time wall_clock"),
      defaulted("method", choice({"monte_carlo", "exact"}), "monte_carlo",
                "Simulate the trials, or compute the expected error without sampling."),
      defaulted("initial", initial(), 0,
                "Where every agent starts: one number for all coordinates, a vector, or a draw.")
          .also_called("x0 init start"),
      defaulted("record", record, Value::object({{"per_decade", RecordSpec().per_decade}}),
                "The rounds that are recorded, besides the first and the last.")
          .also_called("log_every eval_every logging"),
      optional("metrics", list(metric_name(), 0),
               "More columns to record, each at the agents' average.")
          .also_called("metric evaluate measures"),
      optional("save", list(choice({"iterates"}), 0),
               "With \"iterates\", write the first trial's final x."),
      optional("tune_by", metric_name({"error"}),
               "What tune makes best. By default the error, or else the loss."),
      required("graph", graph(), "Who talks to whom, and with what weights.")
          .also_called("topology mixing_matrix"),
      required("problem", typed(types_of(problem_catalogue())),
               "The costs that the agents minimise.")
          .also_called("objective cost function task model"),
      optional("stepsize", stepsize(), "Needed unless every algorithm has its own or reads none.")
          .also_called(words_for_stepsize),
      required("algorithms", list(algorithm()), "The methods to compare, as names or objects.")
          .also_called("algorithm algos methods optimizer optimizers solvers"),
      defaulted("network", network_rule(), Value::object(),
                "Delay, loss and sleep. By default none.")
          .also_called("faults channel communication"),
      optional("clock", clock_rule(), "Times in seconds for computing and for messages.")
          .also_called("timing hardware"),
  });
}

}  // namespace edas::config
