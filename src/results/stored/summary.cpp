#include "results/stored/summary.hpp"

#include "results/stored/summary_parts.hpp"

namespace edas {
namespace summary {

Json parameters_json(const std::vector<Parameter>& parameters) {
  Json json = Json::object();
  for (const Parameter& parameter : parameters) json[parameter.key] = Json::parse(parameter.json);
  return json;
}

std::vector<Parameter> read_parameters(const Field& field) {
  std::vector<Parameter> parameters;
  for (const std::string& key : field.names())
    parameters.emplace_back(key, field[key].json().dump());
  return parameters;
}

namespace {

constexpr int newest_format = 1;

Json problem_json(const ProblemSummary& problem) {
  Json json;
  json["type"] = problem.type;
  json["dimension"] = count_or_null(problem.dimension);
  json["optimum_known"] = problem.knows_optimum;
  json["least_loss"] = problem.least_loss;
  json["samples"] = count_or_null(problem.samples);
  json["mu"] = problem.mu;
  json["L"] = problem.smoothness;
  json["gradient_variance"] = problem.gradient_variance;
  return json;
}

ProblemSummary read_problem(const Field& field) {
  return {.type = field["type"].text(),
          .dimension = field["dimension"].number(),
          .knows_optimum = field["optimum_known"].flag_if_present().value_or(true),
          .least_loss = field["least_loss"].number(),
          .samples = field["samples"].number(),
          .mu = field["mu"].number(),
          .smoothness = field["L"].number(),
          .gradient_variance = field["gradient_variance"].number()};
}

/// `metric` is what the two are compared by.
Json comparison_json(const Comparison& pair, const std::string& metric) {
  Json json;
  json["algorithms"] = pair.labels;
  json["final_" + metric + "_difference"] = pair.difference.value;
  json["final_" + metric + "_difference_interval"] = ends_or_null(pair.difference);
  json["lower_" + metric] = text_or_null(pair.lower_error);
  json["shorter_transient"] = text_or_null(pair.shorter_transient);
  return json;
}

Comparison read_comparison(const Field& field, const std::string& metric) {
  const auto [first, second] = field["algorithms"].pair();
  const std::string difference = "final_" + metric + "_difference";
  return {.labels = {first.text(), second.text()},
          .difference = field.interval(difference, difference + "_interval"),
          .lower_error = field["lower_" + metric].text(),
          .shorter_transient = field["shorter_transient"].text()};
}

Json case_json(const Case& run, bool finished) {
  Json json;
  json["parameters"] = parameters_json(run.parameters);
  json["graph"] = graph_json(run.graph);
  json["problem"] = problem_json(run.problem);
  json["expiry"] = or_null(run.expiry);
  json["clock"] = !run.has_clock() ? Json()
                                   : Json{{"tick", run.tick},
                                          {"rounds", count_or_null(run.rounds)},
                                          {"seconds", run.seconds},
                                          {"gradient_seconds", run.gradient_seconds}};
  json["metrics"] = Json::array();
  for (const Metric* metric : run.requested_metrics()) json["metrics"].push_back(metric->name);
  json["tuning"] = run.tuned_by == nullptr ? Json()
                                           : Json{{"metric", run.tuned_by->name},
                                                  {"trials", count_or_null(run.tuning_trials)}};
  json["notes"] = run.notes;
  json["warnings"] = run.warnings;
  for (const Outcome& outcome : run.outcomes)
    json["algorithms"][outcome.label] = outcome_json(outcome, run, finished);
  if (!finished) return json;
  json["comparisons"] = Json::array();
  for (const Comparison& pair : run.comparisons)
    json["comparisons"].push_back(comparison_json(pair, run.lead()));
  json["activity"] = Json::array();
  for (const Activity& activity : run.activities)
    json["activity"].push_back(activity_json(activity));
  return json;
}

const Metric* read_metric(const Field& name) {
  const Metric* metric = metric_catalogue().find(name.text());
  if (metric == nullptr || !metric->is_kept_by_trial()) name.refuse("a metric");
  return metric;
}

/// Its method, rounds and trials stand only in the experiment, or among its swept values.
Case read_case(const Field& field, const Field& experiment) {
  const Field parameters = field["parameters"];
  const auto setting = [&](const std::string& key) {
    return parameters[key].present() ? parameters[key] : experiment[key];
  };
  const Field clock = field["clock"];
  const Field tuning = field["tuning"];
  const bool exact = setting("method").text() == "exact";
  Case run{.parameters = read_parameters(parameters),
           .rounds = (clock.present() ? clock["rounds"] : setting("rounds")).number(),
           .trials = exact ? unknown : setting("trials").number(),
           .exact = exact,
           .seconds = clock["seconds"].number(),
           .tick = clock["tick"].number(),
           .gradient_seconds = clock["gradient_seconds"].number(),
           .expiry = field["expiry"].round(),
           .metrics = field["metrics"].each(read_metric),
           .tuned_by = tuning.present() ? read_metric(tuning["metric"]) : nullptr,
           .tuning_trials = tuning["trials"].number(),
           .graph = read_graph(field["graph"]),
           .problem = read_problem(field["problem"]),
           .warnings = field["warnings"].texts(),
           .notes = field["notes"].texts(),
           .activities = field["activity"].each(read_activity)};
  if (run.knows_optimum()) run.metrics.insert(run.metrics.begin(), &metric_catalogue()["error"]);
  const Field algorithms = field["algorithms"];
  for (const std::string& label : algorithms.names())
    run.outcomes.push_back(read_outcome(label, algorithms[label], run));
  if (run.outcomes.empty()) algorithms.refuse("the results of at least one algorithm");
  for (const Field& pair : field["comparisons"].items())
    run.comparisons.push_back(read_comparison(pair, run.lead()));
  return run;
}

Json fit_json(const SizeFit& fit) {
  Json json;
  json["algorithm"] = fit.label;
  json["parameters"] = parameters_json(fit.parameters);
  json["cases"] = fit.cases;
  json["constant"] = fit.constant.value;
  json["constant_se"] = fit.constant.standard_error;
  json["exponent"] = fit.exponent.value;
  json["exponent_se"] = fit.exponent.standard_error;
  json["theory_exponent"] = fit.theory_exponent;
  return json;
}

SizeFit read_fit(const Field& field, std::size_t cases) {
  return {
      .label = field["algorithm"].text(),
      .parameters = read_parameters(field["parameters"]),
      .cases = field["cases"].each([&](const Field& index) { return index.index_below(cases); }),
      .constant = {field["constant"].number(), field["constant_se"].number()},
      .exponent = {field["exponent"].number(), field["exponent_se"].number()},
      .theory_exponent = field["theory_exponent"].number()};
}

Json effort_json(const Effort& effort) {
  Json json;
  json["seconds"] = effort.seconds;
  json["simulation_seconds"] = effort.simulation_seconds;
  json["tuning_seconds"] = effort.tuning_seconds;
  json["updates_per_second"] = effort.updates_per_second;
  json["threads"] = count_or_null(effort.threads);
  json["processes"] = count_or_null(effort.processes);
  return json;
}

Effort read_effort(const Field& field) {
  return {.seconds = field["seconds"].number(),
          .simulation_seconds = field["simulation_seconds"].number(),
          .tuning_seconds = field["tuning_seconds"].number(),
          .updates_per_second = field["updates_per_second"].number(),
          .threads = field["threads"].number(),
          .processes = field["processes"].number()};
}

Json input_json(const InputFile& input) {
  Json json;
  json["key"] = input.key;
  json["path"] = input.path;
  json["bytes"] = input.bytes;
  json["crc32"] = input.crc32;
  return json;
}

InputFile read_input_file(const Field& field) {
  constexpr std::size_t any = std::numeric_limits<std::size_t>::max();
  return {field["key"].text(), field["path"].text(), field["bytes"].index_below(any),
          static_cast<std::uint32_t>(field["crc32"].index_below(any))};
}

RunIdentity read_identity(const Field& root) {
  return {.experiment = root["experiment"].present() ? root["experiment"].json().dump() : "",
          .inputs = root["inputs"].each(read_input_file),
          .build = root["build"].text()};
}

}  // namespace
}  // namespace summary

std::string write_summary(const RunResults& results) {
  using namespace summary;
  Json json;
  json["format"] = newest_format;
  json["version"] = results.version;
  json["build"] = results.identity.build;
  json["name"] = text_or_null(results.name);
  json["description"] = text_or_null(results.description);
  json["warnings"] = results.warnings;
  json["experiment"] = Json::parse(results.identity.experiment);
  json["inputs"] = Json::array();
  for (const InputFile& input : results.identity.inputs)
    json["inputs"].push_back(input_json(input));
  for (const Case& run : results.cases)
    json["cases"].push_back(case_json(run, results.effort.has_value()));
  if (results.effort) {
    json["fits"] = Json::array();
    for (const SizeFit& fit : results.fits) json["fits"].push_back(fit_json(fit));
    json["timing"] = effort_json(*results.effort);
  }
  return to_text(json);
}

RunResults read_summary(std::string_view json, const std::string& source) {
  using namespace summary;
  const Json document = from_text(json, source);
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
  RunResults results{.name = heading("name"),
                     .description = heading("description"),
                     .version = root["version"].text(),
                     .identity = read_identity(root),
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
  for (const Field& field : root["fits"].items())
    results.fits.push_back(read_fit(field, results.cases.size()));
  if (root["timing"].present()) results.effort = read_effort(root["timing"]);
  return results;
}

std::optional<RunIdentity> identity_in_summary(std::string_view json) {
  const std::string source = summary_name;
  try {
    const Json document = summary::from_text(json, source);
    const summary::Field root(document, source, "");
    for (const char* key : {"format", "cases", "experiment", "build", "inputs"}) {
      if (!root[key].present()) return std::nullopt;
    }
    return summary::read_identity(root);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace edas
