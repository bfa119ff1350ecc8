// One entry of a case's `algorithms`.
#include "files/text/cells.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "results/stored/summary_parts.hpp"

namespace edas::summary {
namespace {

void write_ending(Json& json, const Outcome& outcome, const Case& run) {
  json["status"] = outcome.diverged() ? "diverged" : "ok";
  json["diverged_round"] = or_null(outcome.curve.diverged_round);
  json["trend"] = name_of(outcome.trend);
  json["advice"] = text_or_null(outcome.advice);
  const auto add_final = [&](const Metric* metric) {
    const Mean mean = outcome.final(metric->name);
    json["final_" + metric->name] = mean.value;
    if (metric->standard_error) json["final_" + metric->error_column()] = mean.standard_error;
  };
  add_final(&metric_catalogue()["error"]);
  std::ranges::for_each(run.requested_metrics(), add_final);
  const TransientTime& transient = outcome.transient;
  json["transient_time"] = or_null(transient.round);
  json["transient_time_interval"] =
      transient.low || transient.high
          ? Json::array({or_null(transient.low), or_null(transient.high)})
          : Json();
  json["transient_time_note"] = text_or_null(outcome.transient_note);
  json["first_crossing"] = or_null(outcome.first_crossing);
  json["stall"] = text_or_null(outcome.curve.stall);
}

void read_ending(const Field& field, Outcome& outcome) {
  if (field["status"].text() == "diverged")
    outcome.curve.diverged_round = field["diverged_round"].round().value_or(0);
  outcome.diverged_time = field["diverged_round"].number();
  outcome.trend = field["trend"].word<Trend>(trend_names);
  outcome.advice = field["advice"].text();
  for (const Metric& metric : metric_catalogue()) {
    const Mean mean{field["final_" + metric.name].number(),
                    field["final_" + metric.error_column()].number()};
    if (known(mean.value) && !outcome.diverged()) outcome.finals[metric.name] = mean;
  }
  const auto [low, high] = field["transient_time_interval"].pair();
  outcome.transient = {field["transient_time"].round(), low.round(), high.round()};
  outcome.transient_time = field.interval("transient_time", "transient_time_interval");
  outcome.transient_note = field["transient_time_note"].text();
  outcome.first_crossing = field["first_crossing"].round();
  outcome.curve.stall = field["stall"].text();
}

void write_seconds(Json& json, const Outcome& outcome) {
  json["diverged_seconds"] = outcome.diverged_time;
  json["transient_seconds"] = outcome.transient_time.value;
  json["transient_seconds_interval"] = ends_or_null(outcome.transient_time);
  Json& milestones = json["time_to_error"] = Json::array();
  for (const auto& [exponent, seconds] : outcome.milestones) {
    Json& entry = milestones.emplace_back();
    entry["error"] = parse_number(fmt::format("1e{}", exponent)).value_or(0);
    entry["seconds"] = seconds.value;
    entry["interval"] = known(seconds.low) ? ends_or_null(seconds) : Json();
  }
}

void read_seconds(const Field& field, Outcome& outcome) {
  outcome.diverged_time = field["diverged_seconds"].number();
  outcome.transient_time = field.interval("transient_seconds", "transient_seconds_interval");
  for (const Field& milestone : field["time_to_error"].items()) {
    const double error = milestone["error"].number();
    if (!(error > 0)) milestone["error"].refuse("a power of ten");
    outcome.milestones[static_cast<int>(std::lround(std::log10(error)))] =
        milestone.interval("seconds", "interval");
  }
}

Json recurrence_json(const Recurrence& text, const std::string& note) {
  Json json;
  json["parameters"] = Json::object();
  for (const auto& [name, value] : text.parameters)
    json["parameters"][name] =
        value.is_number() ? Json(value.number()) : Json::parse(config::to_json(value));
  json["start"] = text.start;
  json["local"] = text.local;
  json["local_steps"] = text.local_steps;
  json["step"] = text.step;
  json["note"] = text_or_null(note);
  return json;
}

config::Value read_parameter(const Field& field) {
  if (field.json().is_string()) return field.text();
  if (!field.json().is_array()) return field.number();
  return config::Value::list(
      field.each([](const Field& item) { return config::Value(item.number()); }));
}

Recurrence read_recurrence(const Field& field) {
  Recurrence text{.start = field["start"].texts(),
                  .local = field["local"].texts(),
                  .step = field["step"].texts(),
                  .local_steps = field["local_steps"].round().value_or(1)};
  for (const std::string& name : field["parameters"].names())
    text.parameters.emplace_back(name, read_parameter(field["parameters"][name]));
  return text;
}

Json condition_json(const TheoremCondition& condition) {
  Json json;
  json["condition"] = condition.statement;
  json["holds"] = or_null(condition.holds);
  json["detail"] = condition.detail;
  return json;
}

TheoremCondition read_condition(const Field& field) {
  return {field["condition"].text(), field["holds"].flag_if_present(), field["detail"].text()};
}

Json candidate_json(const Tried& tried, bool finished) {
  Json json;
  json["values"] = parameters_json(tried.values);
  if (!finished) return json;
  json["score"] = tried.score.value;
  json["score_se"] = tried.score.standard_error;
  json["arrival_round"] = or_null(tried.score.arrival);
  json["diverged_round"] = or_null(tried.score.diverged_round);
  return json;
}

Tried read_candidate(const Field& field) {
  Tried tried{
      read_parameters(field["values"]),
      {field["score"].number(), field["score_se"].number(), field["diverged_round"].round()}};
  if (field["arrival_round"].present()) tried.score.arrival = field["arrival_round"].number();
  return tried;
}

}  // namespace

Json outcome_json(const Outcome& outcome, const Case& run, bool finished) {
  Json json;
  json["type"] = outcome.type;
  json["description"] = text_or_null(outcome.description);
  json["source"] = text_or_null(outcome.source);
  json["centralised"] = outcome.centralised;
  json["baseline"] = outcome.baseline;
  json["constant_stepsize"] = outcome.constant_stepsize;
  if (finished) write_ending(json, outcome, run);
  if (run.has_clock()) json["iteration_seconds"] = outcome.iteration_seconds;
  if (run.has_clock() && finished) write_seconds(json, outcome);
  json["theory_exponent"] = outcome.theory_exponent;
  json["recurrence"] =
      outcome.recurrence ? recurrence_json(*outcome.recurrence, outcome.recurrence_note) : Json();
  if (outcome.asymptote) json["asymptote"] = *outcome.asymptote;
  for (const TheoremCondition& condition : outcome.theorem)
    json["theorem"].push_back(condition_json(condition));
  if (run.tuned_by == nullptr) return json;
  if (finished) json["tuned"] = parameters_json(outcome.tuned);
  json["candidates"] = Json::array();
  for (const Tried& tried : outcome.candidates)
    json["candidates"].push_back(candidate_json(tried, finished));
  return json;
}

Outcome read_outcome(const std::string& label, const Field& field, const Case& run) {
  const std::string type = field["type"].present() ? field["type"].text() : label;
  // Summaries from edas 0.1.0 leave two traits to be told from the type.
  const AlgorithmEntry* entry = algorithm_catalogue().find(type);
  Outcome outcome{
      .label = label,
      .type = type,
      .description = field["description"].text(),
      .source = field["source"].text(),
      .centralised = field["centralised"].flag_if_present().value_or(entry && entry->centralised),
      .baseline = field["baseline"].flag_if_present().value_or(entry && entry->traits.baseline),
      .constant_stepsize = field["constant_stepsize"].flag(),
      .iteration_seconds = field["iteration_seconds"].number(),
      .theory_exponent = field["theory_exponent"].number(),
      .recurrence_note = field["recurrence"]["note"].text(),
      .theorem = field["theorem"].each(read_condition),
      .candidates = field["candidates"].each(read_candidate),
      .tuned = read_parameters(field["tuned"])};
  read_ending(field, outcome);
  if (run.has_clock()) read_seconds(field, outcome);
  if (field["recurrence"].present()) outcome.recurrence = read_recurrence(field["recurrence"]);
  if (field.json().contains("asymptote")) outcome.asymptote = field["asymptote"].number();
  return outcome;
}

}  // namespace edas::summary
