#include "results/output/summary.hpp"

#include <algorithm>
#include <numeric>

#include "parts/language/flow.hpp"
#include "parts/metrics/catalogue.hpp"
#include "results/output/json.hpp"

namespace edas {
namespace {

using namespace summary;

constexpr int summary_format = 1;
// A larger graph is not drawn in the report.
constexpr std::size_t most_listed_nodes = 200;
constexpr std::size_t most_listed_edges = 2000;

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json parameters_json(const Experiment& experiment, std::size_t case_index,
                     const std::vector<std::size_t>& keys) {
  Json parameters = Json::object();
  for (const std::size_t key : keys) {
    parameters[experiment.swept_keys[key]] =
        Json::parse(experiment.cases[case_index].parameters[key]);
  }
  return parameters;
}

Json graph_json(const GraphSpec& spec, const Graph& graph, const Spectrum& spectrum) {
  Json json;
  json["type"] = spec.type;
  json["directed"] = graph.directed;
  json["nodes"] = graph.agents();
  json["edges"] = graph.edges;
  json["changes"] = graph.changes();
  json["period"] = graph.phases.empty() ? Json() : Json(graph.phases.size());
  json["lambda_2"] = or_null(spectrum.lambda_2);
  json["lambda_n"] = or_null(spectrum.lambda_n);
  json["spectral_gap"] = or_null(spectrum.spectral_gap);
  if (graph.agents() > most_listed_nodes || graph.edges > most_listed_edges) return json;
  std::vector<AgentPair> edges;
  for (std::uint32_t agent = 0; agent < graph.agents(); ++agent) {
    for (auto link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      if (graph.directed || graph.sender[link] < agent)
        edges.push_back({graph.sender[link], agent});
    }
  }
  json["edge_list"] = edges;
  json["positions"] = graph.positions.empty() ? Json() : Json(graph.positions);
  json["node_names"] = graph.names.empty() ? Json() : Json(graph.names);
  return json;
}

Json problem_json(const ProblemSpec& spec, const BuiltProblem& problem) {
  Json json;
  json["type"] = spec.type;
  json["dimension"] = problem.facts.dimension;
  json["optimum_known"] = problem.knows_optimum();
  json["least_loss"] = problem.objective.least_loss;
  json["samples"] = or_null(problem.samples);
  json["mu"] = or_null(problem.facts.mu);
  json["L"] = or_null(problem.facts.smoothness);
  json["gradient_variance"] = or_null(problem.facts.gradient_variance);
  return json;
}

void add_results(Json& json, const AlgorithmFindings& findings, const PreparedCase& item) {
  const Curve& curve = findings.curve;
  const TransientTime& transient = findings.transient;
  const bool ok = !curve.diverged_round;
  json["status"] = ok ? "ok" : "diverged";
  json["diverged_round"] = or_null(curve.diverged_round);
  json["trend"] = name_of(findings.trend);
  json["advice"] = text_or_null(findings.advice);
  const auto add_final = [&](const std::string& metric) {
    for (const std::string& column : metric_catalogue()[metric].columns())
      json["final_" + column] = ok ? Json(curve[column].back()) : Json();  // NaN becomes null
  };
  add_final("error");
  std::ranges::for_each(item.metrics, add_final);
  json["transient_time"] = or_null(transient.round);
  json["transient_time_interval"] =
      transient.low || transient.high
          ? Json::array({or_null(transient.low), or_null(transient.high)})
          : Json();
  json["transient_time_note"] = text_or_null(findings.transient_note);
  json["first_crossing"] = or_null(findings.first_crossing);
  json["stall"] = text_or_null(curve.stall);
}

Json recurrence_json(const AlgorithmEntry& entry) {
  if (!entry.flow) return {};
  const Recurrence& text = entry.flow->text;
  Json json{{"parameters", Json::object()},
            {"start", text.start},
            {"local", text.local},
            {"local_steps", text.local_steps},
            {"step", text.step}};
  for (const auto& [name, value] : text.parameters) json["parameters"][name] = value;
  json["note"] = text_or_null(std::string(entry.traits.beyond_recurrence));
  return json;
}

Json algorithm_json(const PreparedCase& item, std::size_t index, const CaseFindings* findings) {
  const PreparedAlgorithm& algorithm = item.algorithms[index];
  const AlgorithmEntry& entry = algorithm.scenario.info;
  Json json;
  json["type"] = entry.name;
  json["centralised"] = entry.centralised;
  json["baseline"] = item.baseline == index;
  json["constant_stepsize"] = algorithm.scenario.stepsize.constant.has_value();
  if (findings != nullptr) add_results(json, findings->algorithms[index], item);
  if (const Clock* clock = item.network->clock()) {
    json["iteration_seconds"] = clock->mean_iteration(algorithm.scenario.workload);
    if (findings != nullptr) add_times(json, findings->algorithms[index], item.network->time());
  }
  json["theory_exponent"] = or_null(entry.traits.theory_exponent);
  json["recurrence"] = recurrence_json(entry);
  // The formula is for SGD without momentum.
  if (entry.traits.baseline && !entry.traits.runs_recurrence(algorithm.scenario.setting.options))
    json["asymptote"] = or_null(sgd_asymptote(item, algorithm.scenario.stepsize));
  for (const TheoremCondition& condition : algorithm.theorem) {
    Json& listed = json["theorem"].emplace_back();
    listed["condition"] = condition.statement;
    listed["holds"] = or_null(condition.holds);
    listed["detail"] = condition.detail;
  }
  return json;
}

Json values_json(const Candidate& candidate) {
  Json json = Json::object();
  for (const TunedValue& value : candidate.values) json[value.key] = Json::parse(value.json);
  return json;
}

/// `tuned` is null before the run.
void add_candidates(Json& json, const AlgorithmSpec& algorithm, const Tuned* tuned) {
  if (tuned != nullptr)
    json["tuned"] = algorithm.candidates.empty() ? Json::object()
                                                 : values_json(algorithm.candidates[tuned->winner]);
  json["candidates"] = Json::array();
  for (std::size_t index = 0; index < algorithm.candidates.size(); ++index) {
    Json& listed =
        json["candidates"].emplace_back(Json{{"values", values_json(algorithm.candidates[index])}});
    if (tuned == nullptr) continue;
    listed["score"] = tuned->scores[index].value;
    listed["score_se"] = tuned->scores[index].standard_error;
    listed["arrival_round"] = or_null(tuned->scores[index].arrival);
    listed["diverged_round"] = or_null(tuned->scores[index].diverged_round);
  }
}

/// `metric` is what they are compared by.
Json comparison_json(const CaseSpec& spec, const Comparison& pair, const std::string& metric) {
  const auto label = [&](const std::optional<std::size_t>& index) {
    return index ? Json(spec.algorithms[*index].label) : Json();
  };
  const Estimate& difference = pair.difference;
  Json json;
  json["algorithms"] = Json::array({label(pair.first), label(pair.second)});
  json["final_" + metric + "_difference"] = difference.value;
  json["final_" + metric + "_difference_interval"] =
      difference.has_spread() ? Json::array({difference.low(), difference.high()}) : Json();
  json["lower_" + metric] = label(pair.lower_error);
  json["shorter_transient"] = label(pair.shorter_transient);
  return json;
}

Json case_json(const Study& study, std::size_t index, const CaseFindings* findings) {
  const CaseSpec& spec = study.spec(index);
  const PreparedCase& item = study.cases[index];
  std::vector<std::size_t> keys(study.experiment.swept_keys.size());
  std::iota(keys.begin(), keys.end(), 0);
  Json json;
  json["parameters"] = parameters_json(study.experiment, index, keys);
  json["graph"] = graph_json(spec.graph, *item.graph, item.spectrum);
  json["problem"] = problem_json(spec.problem, *item.problem);
  json["expiry"] = or_null(item.network->expiry());
  json["clock"] = clock_json(spec, item);
  json["metrics"] = item.metrics;
  json["tuning"] = study.tuning ? Json{{"metric", spec.tune_by},
                                       {"trials", study.tuning->cases[index].batches.trials()}}
                                : Json();
  json["notes"] = item.problem->notes;
  json["warnings"] = item.warnings;
  if (findings != nullptr) {
    for (const std::string& warning : findings->warnings) json["warnings"].push_back(warning);
  }
  for (std::size_t algorithm = 0; algorithm < spec.algorithms.size(); ++algorithm) {
    Json& entry = json["algorithms"][spec.algorithms[algorithm].label] =
        algorithm_json(item, algorithm, findings);
    if (!study.tuning) continue;
    add_candidates(entry, spec.algorithms[algorithm],
                   findings != nullptr ? &findings->algorithms[algorithm].tuned : nullptr);
  }
  if (findings == nullptr) return json;
  json["comparisons"] = Json::array();
  for (const Comparison& pair : findings->comparisons) {
    json["comparisons"].push_back(
        comparison_json(spec, pair, item.problem->knows_optimum() ? "error" : "loss"));
  }
  json["activity"] = Json::array();
  for (const Activity& activity : findings->activities)
    json["activity"].push_back(activity_json(spec, activity));
  return json;
}

Json fit_json(const Experiment& experiment, const SizeFit& fit) {
  Json json;
  json["algorithm"] = fit.label;
  json["parameters"] = parameters_json(experiment, fit.cases.front(), fit.fixed_keys);
  json["cases"] = fit.cases;
  json["constant"] = fit.fit.constant;
  json["constant_se"] = or_null(fit.fit.constant_se);
  json["exponent"] = fit.fit.exponent;
  json["exponent_se"] = or_null(fit.fit.exponent_se);
  json["theory_exponent"] = or_null(fit.theory_exponent);
  return json;
}

Json timing_json(const Timing& timing) {
  Json json;
  json["seconds"] = timing.seconds;
  json["simulation_seconds"] = timing.simulation_seconds;
  json["tuning_seconds"] = timing.tuning_seconds;
  json["updates_per_second"] =
      timing.updates > 0 ? Json(timing.updates / timing.simulation_seconds) : Json();
  json["threads"] = timing.threads;
  json["processes"] = timing.processes;
  return json;
}

Json inputs_json(const RunIdentity& identity) {
  Json inputs = Json::array();
  for (const InputFile& input : identity.inputs) {
    Json& json = inputs.emplace_back();
    json["key"] = input.key;
    json["path"] = input.path;
    json["bytes"] = input.bytes;
    json["crc32"] = input.crc32;
  }
  return inputs;
}

std::string compact(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Indents objects, but keeps a list without objects on one line, or edge lists would fill pages.
void append_indented(std::string& text, const Json& value, std::size_t indent) {
  const auto is_object = [](const Json& item) { return item.is_object(); };
  if (value.empty() ||
      (!value.is_object() && std::none_of(value.begin(), value.end(), is_object))) {
    text += compact(value);
    return;
  }
  text += value.is_object() ? '{' : '[';
  for (auto item = value.begin(); item != value.end(); ++item) {
    text += item == value.begin() ? "\n" : ",\n";
    text.append(indent + 2, ' ');
    if (value.is_object()) text += compact(item.key()) + ": ";
    append_indented(text, *item, indent + 2);
  }
  text += '\n';
  text.append(indent, ' ');
  text += value.is_object() ? '}' : ']';
}

}  // namespace

std::string summary_json(const Study& study, const RunIdentity& identity,
                         const Findings* findings) {
  const Experiment& experiment = study.experiment;
  Json json;
  json["format"] = summary_format;
  json["version"] = version();
  json["build"] = identity.build;
  json["name"] = text_or_null(experiment.name);
  json["description"] = text_or_null(experiment.description);
  json["warnings"] = findings != nullptr ? Json(findings->warnings) : Json::array();
  json["experiment"] = Json::parse(experiment.filled_json);
  json["inputs"] = inputs_json(identity);
  Json& cases = json["cases"];
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    cases.push_back(
        case_json(study, index, findings != nullptr ? &findings->cases[index] : nullptr));
  }
  if (findings != nullptr) {
    json["fits"] = Json::array();
    for (const SizeFit& fit : findings->fits) json["fits"].push_back(fit_json(experiment, fit));
    json["timing"] = timing_json(findings->timing);
  }
  std::string text;
  append_indented(text, json, 0);
  return text + '\n';
}

std::string parameter_text(const std::string& json) {
  return json.starts_with('"') ? Json::parse(json).get<std::string>() : json;
}

}  // namespace edas
