#include <fmt/format.h>

#include <algorithm>

#include "edas/error.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "results/report/field.hpp"

namespace edas::report {
namespace {

constexpr int newest_format = 1;
constexpr int deepest_nesting = 256;
constexpr double most_drawn_nodes = 200;
constexpr std::size_t most_drawn_edges = 4000;

/// Copying and printing JSON recurse, so the depth is bounded before anything is parsed.
bool nested_too_deeply(std::string_view json) {
  long depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char symbol = json[at];
    if (symbol == '"') {
      quoted = !quoted;
    } else if (quoted) {
      if (symbol == '\\') ++at;
    } else if (symbol == '[' || symbol == '{') {
      if (++depth > deepest_nesting) return true;
    } else if (symbol == ']' || symbol == '}') {
      --depth;
    }
  }
  return false;
}

/// A string that has characters which the page cannot show is spelt in escapes, so that a copy from
/// the page is still the same value.
std::string literal(const Json& scalar) {
  const std::string plain = scalar.dump();
  const bool unshowable = scalar.is_string() && escape(plain).find("\uFFFD") != std::string::npos;
  return unshowable ? scalar.dump(-1, ' ', true) : plain;
}

/// One line, with or without the quotes that JSON needs.
std::string one_line(const Json& value, bool quotes) {
  if (value.is_string() && !quotes) return value.get<std::string>();
  if (!value.is_structured()) return literal(value);
  std::string members;
  for (auto member = value.begin(); member != value.end(); ++member) {
    if (member != value.begin()) members += ", ";
    if (value.is_object()) members += (quotes ? literal(member.key()) : member.key()) + ": ";
    members += one_line(*member, quotes);
  }
  return value.is_object() ? fmt::format("{{{}}}", members) : fmt::format("[{}]", members);
}

/// Indents as a person would: short values and lists of numbers stay on one line.
std::string indented(const Json& value, std::size_t depth) {
  std::string line = one_line(value, true);
  const bool nested =
      value.is_object() || (value.is_array() && !value.empty() &&
                            (value.front().is_object() || value.back().is_object()));
  if (!nested || depth > 4 || (depth > 0 && line.size() <= 80)) return line;
  std::string members;
  for (auto member = value.begin(); member != value.end(); ++member) {
    members += members.empty() ? "\n" : ",\n";
    members.append(2 * depth + 2, ' ');
    if (value.is_object()) members += literal(member.key()) + ": ";
    members += indented(*member, depth + 1);
  }
  return line.front() + members + "\n" + std::string(2 * depth, ' ') + line.back();
}

std::vector<Parameter> read_parameters(const Field& field) {
  std::vector<Parameter> parameters;
  for (const std::string& key : field.names()) {
    const Field member = field[key];
    const Json& value = member.json();
    parameters.push_back(
        {key, one_line(value, false), value.is_number() ? value.get<double>() : unknown});
  }
  return parameters;
}

void read_drawing(const Field& field, GraphFacts& graph) {
  const Field edges = field["edge_list"];
  if (!edges.present() || !(graph.nodes >= 1 && graph.nodes <= most_drawn_nodes) ||
      edges.json().size() > most_drawn_edges) {
    return;
  }
  const auto nodes = static_cast<std::size_t>(graph.nodes);
  graph.drawn_nodes = nodes;
  for (const Json& edge : edges.json()) {
    if (!edge.is_array() || edge.size() != 2 || !Field::is_index(edge[0], nodes) ||
        !Field::is_index(edge[1], nodes)) {
      edges.refuse(fmt::format("pairs of agent numbers below {}", nodes));
    }
    graph.edge_list.push_back({edge[0].get<std::size_t>(), edge[1].get<std::size_t>()});
  }
  const Field positions = field["positions"];
  for (const Json& pair : positions.json()) {
    if (positions.json().size() != nodes || !pair.is_array() || pair.size() != 2 ||
        !pair[0].is_number() || !pair[1].is_number()) {
      positions.refuse(fmt::format("{} pairs of numbers", nodes));
    }
    graph.positions.push_back({pair[0].get<double>(), pair[1].get<double>()});
  }
  const Field names = field["node_names"];
  for (const Json& name : names.json()) graph.node_names.push_back(one_line(name, false));
  if (!graph.node_names.empty() && graph.node_names.size() != nodes) {
    names.refuse(fmt::format("{} names", nodes));
  }
}

GraphFacts read_graph(const Field& field) {
  GraphFacts graph{.type = field["type"].text(),
                   .directed = field["directed"].flag(),
                   .changes = field["changes"].flag(),
                   .period = field["period"].number(),
                   .nodes = field["nodes"].number(),
                   .edges = field["edges"].number(),
                   .lambda_2 = field["lambda_2"].number(),
                   .lambda_n = field["lambda_n"].number(),
                   .spectral_gap = field["spectral_gap"].number()};
  read_drawing(field, graph);
  return graph;
}

std::string recurrence_lines(const Field& field) {
  std::string lines;
  const auto add = [&](std::string heading, const std::vector<std::string>& texts) {
    for (const std::string& text : texts)
      lines += fmt::format("{:<12}{}\n", std::exchange(heading, ""), text);
  };
  std::vector<std::string> parameters;
  for (const std::string& name : field["parameters"].names()) {
    parameters.push_back(fmt::format("{} = {}", name, field["parameters"][name].number()));
  }
  add("parameters", parameters);
  add("start", field["start"].texts());
  add(fmt::format("local x{}", field["local_steps"].number()), field["local"].texts());
  add("step", field["step"].texts());
  return lines;
}

Outcome read_outcome(const std::string& label, const Field& field, const Field& clock) {
  const bool timed = clock.present();
  const std::string type = field["type"].text();

  Outcome outcome{
      .label = label,
      .type = type.empty() ? label : type,
      .diverged = field["status"].text() == "diverged",
      .diverged_time = field[timed ? "diverged_seconds" : "diverged_round"].number(),
      .transient_time = field[timed ? "transient_seconds" : "transient_time"].number(),
      .transient_note = field["transient_time_note"].text(),
      .trend = field["trend"].text(),
      .advice = field["advice"].text(),
      .stalled = field["stall"].present(),
      .constant_stepsize = field["constant_stepsize"].flag(),
      .asymptote = field["asymptote"].number() * (timed ? clock["gradient_seconds"].number() : 1),
      .recurrence = recurrence_lines(field["recurrence"]),
      .recurrence_note = field["recurrence"]["note"].text()};
  for (const Metric& metric : metric_catalogue()) {
    outcome.finals[metric.name] = {field["final_" + metric.name].number(),
                                   field["final_" + metric.error_column()].number()};
  }
  outcome.tuned = read_parameters(field["tuned"]);
  for (const Field& candidate : field["candidates"].items()) {
    outcome.candidates.push_back({read_parameters(candidate["values"]),
                                  {candidate["score"].number(), candidate["score_se"].number()},
                                  candidate["arrival_round"].present()});
  }
  // Summaries from edas 0.1.0 leave these two to be told from the type.
  const AlgorithmEntry* entry = algorithm_catalogue().find(outcome.type);
  const auto trait = [&](const char* key, bool of_type) {
    return field[key].present() ? field[key].flag() : of_type;
  };
  outcome.centralised = trait("centralised", entry != nullptr && entry->centralised);
  outcome.baseline = trait("baseline", entry != nullptr && entry->traits.baseline);
  const auto [low, high] =
      field[timed ? "transient_seconds_interval" : "transient_time_interval"].pair();
  outcome.transient_low = low.number();
  outcome.transient_high = high.number();
  for (const Field& milestone : field["time_to_error"].items()) {
    const auto [earliest, latest] = milestone["interval"].pair();
    const double error = milestone["error"].number();
    if (!(error > 0)) milestone["error"].refuse("a power of ten");
    outcome.milestones[error] = {milestone["seconds"].number(), earliest.number(), latest.number()};
  }
  return outcome;
}

Pairing read_pairing(const Field& field, const std::string& metric) {
  const auto [first, second] = field["algorithms"].pair();
  const auto [low, high] = field["final_" + metric + "_difference_interval"].pair();
  return {.labels = {first.text(), second.text()},
          .difference = field["final_" + metric + "_difference"].number(),
          .low = low.number(),
          .high = high.number(),
          .lower_error = field["lower_" + metric].text(),
          .shorter_transient = field["shorter_transient"].text()};
}

void read_metrics(const Field& field, Case& run) {
  const auto metric_of = [](const Field& name) {
    const Metric* metric = metric_catalogue().find(name.text());
    if (metric == nullptr || !metric->is_kept_by_trial()) name.refuse("a metric");
    return metric;
  };
  const Field known = field["problem"]["optimum_known"];
  run.knows_optimum = !known.present() || known.flag();
  if (run.knows_optimum) run.metrics.push_back(&metric_catalogue()["error"]);
  for (const Field& name : field["metrics"].items()) run.metrics.push_back(metric_of(name));
  if (field["tuning"].present()) run.tuned_by = metric_of(field["tuning"]["metric"]);
  run.tuning_trials = field["tuning"]["trials"].number();
}

Case read_case(const Field& field, const Field& experiment) {
  const Field parameters = field["parameters"];
  const auto setting = [&](const std::string& key) {
    return parameters[key].present() ? parameters[key] : experiment[key];
  };
  const Field problem = field["problem"];
  const Field clock = field["clock"];
  const bool exact = setting("method").text() == "exact";
  Case result{.parameters = read_parameters(parameters),
              .rounds = (clock.present() ? clock["rounds"] : setting("rounds")).number(),
              .seconds = clock["seconds"].number(),
              .tick = clock["tick"].number(),
              .trials = exact ? unknown : setting("trials").number(),
              .exact = exact,
              .graph = read_graph(field["graph"]),
              .problem = {problem["type"].text(), problem["dimension"].number(),
                          problem["samples"].number(), problem["mu"].number(),
                          problem["L"].number(), problem["gradient_variance"].number()},
              .warnings = field["warnings"].texts(),
              .notes = field["notes"].texts()};
  read_metrics(field, result);
  const Field algorithms = field["algorithms"];
  for (const std::string& label : algorithms.names()) {
    result.outcomes.push_back(read_outcome(label, algorithms[label], clock));
    result.outcomes.back().trials = result.trials;
  }
  for (const Field& pair : field["comparisons"].items())
    result.pairings.push_back(read_pairing(pair, result.lead()));
  for (const Field& activity : field["activity"].items())
    result.activities.push_back(read_activity(activity));
  if (result.outcomes.empty()) algorithms.refuse("the results of at least one algorithm");
  return result;
}

Fit read_fit(const Field& field, std::size_t case_count) {
  Fit fit{.label = field["algorithm"].text(),
          .parameters = read_parameters(field["parameters"]),
          .constant = field["constant"].number(),
          .constant_se = field["constant_se"].number(),
          .exponent = field["exponent"].number(),
          .exponent_se = field["exponent_se"].number(),
          .theory_exponent = field["theory_exponent"].number()};
  for (const Field& index : field["cases"].items()) {
    fit.cases.push_back(index.index_below(case_count));
  }
  return fit;
}

/// A key that no entry of the experiment's sweep names is taken to vary alone.
std::vector<std::vector<std::size_t>> group_keys(const std::vector<Parameter>& parameters,
                                                 const Field& sweep) {
  std::vector<std::string> entries = sweep.names();
  for (std::string& entry : entries) {
    std::erase(entry, ' ');
    entry = fmt::format(",{},", entry);
  }
  std::vector<std::vector<std::size_t>> groups;
  auto previous = entries.end();
  for (std::size_t place = 0; place < parameters.size(); ++place) {
    const std::string key = fmt::format(",{},", parameters[place].key);
    const auto entry = std::find_if(entries.begin(), entries.end(), [&](const std::string& keys) {
      return keys.find(key) != std::string::npos;
    });
    if (entry == entries.end() || entry != previous) groups.emplace_back();
    groups.back().push_back(place);
    previous = entry;
  }
  return groups;
}

Json parse(std::string_view json, const std::string& source) {
  if (nested_too_deeply(json)) {
    refuse_damaged(source, fmt::format("it is nested more than {} deep", deepest_nesting));
  }
  try {
    return Json::parse(json);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    refuse_damaged(source,
                   "it is not JSON (" + shorten(what.substr(what.find(' ') + 1), 160) + ")");
  }
}

}  // namespace

Results read_summary(std::string_view json, const std::string& source) {
  const Json document = parse(json, source);
  const Field root(document, source, "");
  const double format = root["format"].number();
  if (format > newest_format) {
    throw InputError(fmt::format(
        "{}: its format is {}, but this version of edas reads formats up to {}. Use a newer edas.",
        source, format, newest_format));
  }
  if (format != newest_format) root["format"].refuse("1");

  const Field experiment = root["experiment"];
  const auto heading = [&](const std::string& key) {
    return (root[key].present() ? root[key] : experiment[key]).text();
  };
  Results results{.name = heading("name"),
                  .description = heading("description"),
                  .version = root["version"].text(),
                  .experiment = experiment.present() ? indented(experiment.json(), 0) : "",
                  .warnings = root["warnings"].texts()};
  const std::vector<Field> cases = root["cases"].items();
  if (cases.empty()) root["cases"].refuse("a list of at least one case");
  const std::vector<std::string> swept_keys = cases.front()["parameters"].names();
  for (const Field& field : cases) {
    if (field["parameters"].names() != swept_keys) {
      field["parameters"].refuse("values for the same keys as in the first case");
    }
    results.cases.push_back(read_case(field, experiment));
  }
  results.sweep = group_keys(results.cases.front().parameters, experiment["sweep"]);
  for (const Field& field : root["fits"].items()) {
    results.fits.push_back(read_fit(field, results.cases.size()));
  }
  return results;
}

}  // namespace edas::report
