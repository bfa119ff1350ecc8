#include "parts/algorithms/written.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/schema/declare.hpp"
#include "base/schema/section.hpp"
#include "base/support/embedded.hpp"
#include "parts/algorithms/compressor.hpp"
#include "parts/language/flow.hpp"

namespace edas {
namespace {

using config::Value;
namespace declare = config::declare;

Value list_if_any(const std::vector<std::string>& texts) {
  return texts.empty() ? Value() : Value::list({texts.begin(), texts.end()});
}

Value text_if_any(const std::string& text) { return text.empty() ? Value() : Value(text); }

config::Rule parameter_rule(const config::Rule& number) {
  config::Rule rule = declare::either({number, declare::list(number), declare::word()});
  rule.parts[1].called = "a list with one for each agent";
  rule.parts[2].called = "a formula in quotes";
  return rule;
}

config::Field local_steps_key(const Value& fallback) {
  return declare::defaulted("local_steps", declare::whole(1, recurrence::most_local_steps),
                            fallback, "Gradient steps between two mixings");
}

/// Its local steps, its compressor and its parameters, as the `options` of its file describe them.
config::Fields options_in(const Value& file) {
  const Value& options = file[built_in_key]["options"];
  config::Fields keys;
  if (file.has("local_steps")) keys.push_back(local_steps_key(file["local_steps"]));
  if (file.has("compressor")) {
    std::vector<Option> usual = Compressor::options();
    if (const Value& own = options["compressor"]; !own.is_null()) {
      usual.front().description = own["description"].text();
      usual.front().choices = texts_in(own["choices"]);
    }
    std::ranges::move(declare::keys_of(usual), std::back_inserter(keys));
    std::ranges::find(keys, "compressor", &config::Field::name)->fallback = file["compressor"];
  }
  for (const auto& [name, fallback] : file["parameters"].members()) {
    const Value& option = options[name];
    const config::Rule range =
        declare::number(config::number_or(option["min"], -config::Rule::unbounded),
                        config::number_or(option["max"], config::Rule::unbounded));
    keys.push_back(declare::key(declare::Need::optional, name, parameter_rule(range),
                                option["description"].text(),
                                fallback.is_number() ? fallback : Value()));
  }
  return keys;
}

AlgorithmEntry entry_in(const Value& file) {
  const Value& traits = file[built_in_key];
  AlgorithmEntry entry{{.name = file["label"].text()},
                       {.other_words = traits["other_words"].text(),
                        .beyond_recurrence = traits["beyond_recurrence"].text(),
                        .runs_recurrence = [](const Options&) { return true; },
                        .sends_running_sums = traits["sends_running_sums"] == Value(true),
                        .keys = options_in(file),
                        .corrected_in = traits["corrected_in"].text()}};
  read_recurrence(file, entry);
  return entry;
}

}  // namespace

AlgorithmEntry users_recurrence() {
  using namespace declare;
  const auto statements = [](double least) {
    return list(text(), least, recurrence::most_statements);
  };
  config::Fields keys{
      optional("description", text(), "What the method does, for the report."),
      optional("source", text(), "Whose method it is, for the report.")
          .also_called("paper reference citation authors"),
      optional("assumes", list(choice({assumption_names.begin(), assumption_names.end()}), 0),
               "What it needs in order to reach x*. edas warns when an experiment breaks one.")
          .also_called("assumptions"),
      optional(
          "parameters", keyed_by_name(parameter_rule(number())),
          "Values that the statements use by name: a number, one for each agent, or a formula.")
          .also_called("params constants"),
      optional("start", statements(0),
               "Statements that run once. What they assign lasts between iterations.")
          .also_called("init initial setup"),
      optional("local", statements(0),
               "Statements that run local_steps times in each iteration, before step."),
      required("step", statements(1), "Statements that run in each iteration.")
          .also_called("steps update recurrence"),
      optional("centralised", boolean(),
               "Whether it is one agent, whose gradient is the mean of all agents'.")
          .also_called("centralized")};
  // Without a default, so that a compressor that nothing uses can be pointed out.
  for (const config::Field& usual : keys_of(Compressor::options()))
    keys.push_back(key(Need::optional, usual.name, *usual.rule, usual.description));
  keys.push_back(local_steps_key(1));
  return {{.name = "recurrence", .description = "Your own method, written as statements"},
          {.other_words = "custom own user",
           .runs_recurrence = [](const Options&) { return true; },
           .keys = std::move(keys),
           .is_users = true}};
}

std::vector<AlgorithmEntry> built_in_recurrences() {
  // They last, since an entry's traits look into their texts.
  static const std::vector<Value> files = [] {
    std::vector<Value> parsed;
    for (const auto& [path, content] : embedded_files()) {
      if (path.starts_with("src/parts/algorithms/recurrences/"))
        parsed.push_back(config::read_json(content));
    }
    return parsed;
  }();
  std::vector<AlgorithmEntry> entries;
  std::ranges::transform(files, std::back_inserter(entries), entry_in);
  return entries;
}

void read_recurrence(const Value& keys, AlgorithmEntry& entry) {
  entry.description = keys["description"].text();
  entry.traits.source = keys["source"].text();
  for (const Value& name : keys["assumes"].items()) {
    entry.assumes.push_back(static_cast<Assumption>(
        std::ranges::find(assumption_names, name.text()) - assumption_names.begin()));
  }
  entry.traits.recurrence = {.start = texts_in(keys["start"]),
                             .local = texts_in(keys["local"]),
                             .step = texts_in(keys["step"]),
                             .parameters = keys["parameters"].members(),
                             .local_steps = config::number_or(keys["local_steps"], 1),
                             .centralised = keys["centralised"] == Value(true)};
}

Value recurrence_keys(const AlgorithmEntry& entry) {
  Recurrence text = entry.flow->text;
  if (!entry.traits.beyond_recurrence.empty()) {
    text.step.insert(text.step.begin(), fmt::format("# The built-in {} differs. {}", entry.name,
                                                    entry.traits.beyond_recurrence));
  }
  std::vector<std::string> assumed;
  for (const Assumption assumption : entry.assumes)
    assumed.emplace_back(assumption_names.at(static_cast<std::size_t>(assumption)));
  const Value defaults = entry.default_keys();
  return Value::object({{"type", "recurrence"}, {"label", entry.name}})
      .with("description", text_if_any(entry.description))
      .with("source", text_if_any(entry.traits.source))
      .with("assumes", list_if_any(assumed))
      .with("centralised", text.centralised ? Value(true) : Value())
      .with("compressor", defaults["compressor"])
      .with("parameters", text.parameters.empty() ? Value() : Value::object(text.parameters))
      .with("start", list_if_any(text.start))
      .with("local_steps", defaults["local_steps"])
      .with("local", list_if_any(text.local))
      .with("step", list_if_any(text.step));
}

}  // namespace edas
