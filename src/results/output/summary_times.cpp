#include <fmt/format.h>

#include "files/text/cells.hpp"
#include "results/output/json.hpp"

namespace edas::summary {
namespace {

/// More digits would double the size of a timeline, and show nothing.
double to_six_digits(double value) {
  return parse_number(fmt::format("{:.6g}", value)).value_or(value);
}

Json timeline_json(const Timeline& timeline) {
  Json json{{"agents", timeline.agents},
            {"until", timeline.until},
            {"spans", Json::array()},
            {"messages", Json::array()},
            {"has_all_messages", timeline.has_all_messages}};
  for (const Timeline::Span& span : timeline.spans) {
    json["spans"].push_back(
        Json::array({span.agent, doing_names.at(static_cast<std::size_t>(span.doing)),
                     to_six_digits(span.from), to_six_digits(span.until)}));
  }
  for (const Timeline::Message& message : timeline.messages) {
    json["messages"].push_back(Json::array(
        {message.sender, message.receiver, fate_names.at(static_cast<std::size_t>(message.fate)),
         to_six_digits(message.sent), to_six_digits(message.arrives)}));
  }
  return json;
}

}  // namespace

Json clock_json(const CaseSpec& spec, const PreparedCase& item) {
  const Clock* clock = item.network->clock();
  if (clock == nullptr) return {};
  return {{"tick", spec.time.shown_after(1)},
          {"rounds", spec.rounds},
          {"seconds", spec.time.shown_after(spec.rounds)},
          {"gradient_seconds", clock->mean_gradient()}};
}

void add_times(Json& json, const AlgorithmFindings& findings, const TimeScale& time) {
  const auto seconds = [&](const std::optional<Round>& round) {
    return round ? Json(time.shown_after(*round)) : Json();
  };
  const TransientTime& transient = findings.transient;
  json["diverged_seconds"] = seconds(findings.curve.diverged_round);
  json["transient_seconds"] = seconds(transient.round);
  json["transient_seconds_interval"] =
      transient.low || transient.high
          ? Json::array({seconds(transient.low), seconds(transient.high)})
          : Json();
  Json& milestones = json["time_to_error"] = Json::array();
  for (const Milestone& milestone : findings.milestones) {
    Json& entry = milestones.emplace_back();
    entry["error"] = parse_number(fmt::format("1e{}", milestone.exponent)).value_or(0);
    entry["seconds"] = milestone.seconds;
    entry["interval"] =
        milestone.earliest ? Json::array({*milestone.earliest, or_null(milestone.latest)}) : Json();
  }
}

Json activity_json(const CaseSpec& spec, const Activity& activity) {
  Json json;
  for (const std::size_t index : activity.algorithms)
    json["algorithms"].push_back(spec.algorithms[index].label);
  json["until"] = activity.until;
  json["holding_up"] = Json::array();
  for (std::size_t agent = 0; const AgentActivity& row : activity.agents) {
    json["iterations"].push_back(row.iterations);
    json["waiting"].push_back(to_six_digits(row.waiting));
    json["age"].push_back(row.age ? Json(to_six_digits(*row.age)) : Json());
    json["blame"].push_back(to_six_digits(row.blame));
    if (row.holds_up) json["holding_up"].push_back(agent);
    ++agent;
  }
  json["timeline"] = timeline_json(activity.timeline);
  return json;
}

}  // namespace edas::summary
