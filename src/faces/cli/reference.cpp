#include "faces/cli/reference.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/terminal.hpp"
#include "edas/error.hpp"
#include "faces/cli/shipped.hpp"
#include "parts/algorithms/recurrence.hpp"
#include "parts/algorithms/written.hpp"
#include "parts/metrics/catalogue.hpp"
#include "study/cases/assumptions.hpp"
#include "study/experiment/keys.hpp"
#include "study/experiment/suggestions.hpp"

namespace edas {
namespace {

using config::Words;

/// An entry of any table, as far as people are told of it.
struct Topic {
  std::string heading{};  ///< of its kind
  std::string use{};      ///< where its name goes
  Words names{};          ///< its own, and then its aliases
  std::string description{};
  config::OtherWords other_words{};
  std::vector<Words> facts{};  ///< each a label and a text
  config::Fields keys{};
  config::Value json{};  ///< null for what has no place in an experiment
};

/// The types of one section of the experiment file, which the tables gave it.
void add_types(std::vector<Topic>& topics, const char* heading, const char* use,
               const config::Rule& section) {
  for (const config::Type& type : section.types) {
    Topic topic{heading, use, {type.name}, type.description, type.other_words};
    topic.names.insert(topic.names.end(), type.aliases.begin(), type.aliases.end());
    topic.json = config::Value::object({{"type", type.name}});
    for (const config::Field* field : section.fields_of(&type)) {
      topic.keys.push_back(*field);
      topic.json = topic.json.with(field->name, field->fallback);
    }
    topics.push_back(std::move(topic));
  }
}

void describe_algorithm(Topic& topic) {
  const AlgorithmEntry entry = configure_algorithm(algorithm_catalogue()[topic.names[0]]);
  const auto add_lines = [&](const char* label, const Words& lines) {
    for (const std::string& line : lines) topic.facts.push_back({std::exchange(label, ""), line});
  };
  if (entry.flow) {
    const Recurrence& text = entry.flow->text;
    Words formulas;
    for (const auto& [name, value] : text.parameters) {
      if (value.is_text()) formulas.push_back(name + " = " + value.text());
    }
    add_lines("by default", formulas);
    add_lines("start", text.start);
    add_lines("local", text.local);
    add_lines("step", text.step);
    if (!entry.traits.beyond_recurrence.empty())
      add_lines("beyond that", {std::string(entry.traits.beyond_recurrence)});
    topic.json = recurrence_keys(entry);
  } else if (!entry.make) {
    topic.json = topic.json.with("step", config::Value::list({"x = W(x - alpha*grad(x))"}));
  }
  Words assumed;
  for (const Assumption assumption : assumptions_of(entry))
    assumed.push_back(statement_of(assumption));
  add_lines("assumes", assumed);
}

std::vector<Topic> all_topics() {
  const config::Rule root = config::experiment_rule();
  std::vector<Topic> topics;
  add_types(topics, "Algorithms", "an entry of algorithms",
            root.child("algorithms")->parts.front());
  for (Topic& topic : topics) describe_algorithm(topic);
  add_types(topics, "Problems", "a problem.type", *root.child("problem"));
  add_types(topics, "Graphs", "a graph.type", *root.child("graph"));
  add_types(topics, "Stepsizes", "a stepsize.type",
            *root.child("stepsize")->form_for(config::Value::Kind::object));
  for (const Metric& metric : metric_catalogue()) {
    topics.push_back({"Metrics", "a column of curves.csv", {metric.name}, metric.description});
    if (metric.standard_error) topics.back().facts = {{"standard error", metric.error_column()}};
    if (metric.needs != 0)
      topics.back().facts.push_back({"recorded", "when the key metrics names it"});
  }
  for (const auto& [name, content] : shipped_experiments()) {
    topics.push_back({.heading = "Experiments",
                      .use = "a shipped experiment",
                      .names = {name},
                      .description = content["name"].text(),
                      .facts = {{"about", content["description"].text()},
                                {"to start from it", "edas init " + name}},
                      .json = content});
  }
  return topics;
}

[[noreturn]] void refuse_name(const std::string& name, std::string_view kind,
                              const std::vector<config::Type>& known) {
  throw InputError(fmt::format("{} is not {}.{} edas list names them all.",
                               shown(config::Value(name)), kind,
                               config::did_you_mean(config::types_meant(name, known))));
}

void add_keys(std::vector<Words>& rows, const config::Fields& keys, const std::string& parent) {
  using Need = config::Field::Need;
  for (const config::Field& key : keys) {
    const std::string name = config::dotted(parent, key.name);
    const bool nested = key.rule->kind == config::Rule::Kind::object && !key.rule->fields.empty() &&
                        key.rule->types.empty();
    const std::string need = key.need == Need::required      ? "It is required"
                             : key.need == Need::alternative ? "Give this key or its alternative"
                             : key.fallback.is_null()        ? "It is optional"
                                                      : "The default is " + shown(key.fallback);
    if (nested) {
      add_keys(rows, key.rule->fields, name);
      continue;
    }
    std::string values = config::expectation(*key.rule);
    if (key.rule->named) values = config::listed(key.rule->type_names());
    rows.push_back({"  " + name, key.description});
    rows.push_back({"", fmt::format("It takes {}. {}.", values, need)});
  }
}

std::string describe_topic(const Topic& topic) {
  std::vector<Words> rows;
  if (topic.names.size() > 1) {
    rows.push_back(
        {"  also called", config::listed({topic.names.begin() + 1, topic.names.end()}, "and")});
  }
  for (const Words& fact : topic.facts) rows.push_back({"  " + fact[0], fact[1]});
  std::vector<Words> keys;
  add_keys(keys, topic.keys, "");
  return fmt::format("{}, {}\n  {}\n{}{}", topic.names[0], topic.use, topic.description,
                     rows.empty() ? "" : '\n' + aligned(rows),
                     keys.empty() ? "" : "\nKeys\n" + aligned(keys));
}

}  // namespace

std::string list_entries() {
  const std::vector<Topic> topics = all_topics();
  std::string text;
  for (auto topic = topics.begin(); topic != topics.end();) {
    const std::string& heading = topic->heading;
    std::vector<Words> rows;
    for (; topic != topics.end() && topic->heading == heading; ++topic) {
      rows.push_back({"  " + topic->names[0], topic->description});
    }
    text += fmt::format("{}\n{}\n", heading, aligned(rows));
  }
  return text + "edas show NAME describes one of these, and edas init NAME prints an experiment.\n";
}

std::string show_entry(const std::string& name, bool json) {
  std::string text;
  std::vector<config::Type> names;
  // A problem and an experiment may share a name.
  for (const Topic& topic : all_topics()) {
    names.push_back({.name = topic.names[0],
                     .aliases = {topic.names.begin() + 1, topic.names.end()},
                     .other_words = topic.other_words});
    if (std::ranges::count(topic.names, name) == 0) continue;
    if (json && !topic.json.is_null()) return to_indented_json(topic.json);
    text += (text.empty() ? "" : "\n") + describe_topic(topic);
  }
  if (text.empty())
    refuse_name(name, "an algorithm, problem, graph, stepsize, metric or experiment", names);
  if (json)
    throw InputError(
        fmt::format("--json: every run records {}, so it has no JSON. Leave --json out.", name));
  return text;
}

std::string starter_experiment(const std::string& name) {
  std::vector<config::Type> names;
  for (const ShippedExperiment& experiment : shipped_experiments()) {
    if (name.empty() || experiment.name == name) return with_comments(experiment);
    names.push_back({experiment.name});
  }
  refuse_name(name, "a shipped experiment", names);
}

}  // namespace edas
