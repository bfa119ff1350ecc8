// One entry of a case's `activity`.
#include "results/stored/summary_parts.hpp"

namespace edas::summary {
namespace {

constexpr std::size_t most_timeline_rows = 100;

double time_of(const Field& field) {
  if (!(field.number() >= 0)) field.refuse("a time of 0 or more");
  return field.number();
}

Json timeline_json(const Timeline& timeline) {
  Json json;
  json["agents"] = timeline.agents;
  json["until"] = timeline.until;
  json["spans"] = Json::array();
  for (const Timeline::Span& span : timeline.spans) {
    json["spans"].push_back(Json::array(
        {span.agent, doing_names.at(static_cast<std::size_t>(span.doing)), span.from, span.until}));
  }
  json["messages"] = Json::array();
  for (const Timeline::Message& message : timeline.messages) {
    json["messages"].push_back(Json::array({message.sender, message.receiver,
                                            fate_names.at(static_cast<std::size_t>(message.fate)),
                                            message.sent, message.arrives}));
  }
  json["has_all_messages"] = timeline.has_all_messages;
  return json;
}

Timeline read_timeline(const Field& field) {
  Timeline timeline{.agents = field["agents"].index_below(most_timeline_rows),
                    .until = time_of(field["until"]),
                    .has_all_messages = field["has_all_messages"].flag()};
  const auto agent = [&](const Field& number) {
    return static_cast<std::uint32_t>(number.index_below(timeline.agents));
  };
  for (const Field& span : field["spans"].items()) {
    const std::vector<Field> row = span.row(4);
    timeline.spans.push_back(
        {agent(row[0]), row[1].word<Doing>(doing_names), time_of(row[2]), time_of(row[3])});
  }
  for (const Field& message : field["messages"].items()) {
    const std::vector<Field> row = message.row(5);
    timeline.messages.push_back({agent(row[0]), agent(row[1]), row[2].word<Fate>(fate_names),
                                 time_of(row[3]), time_of(row[4])});
  }
  return timeline;
}

}  // namespace

Json activity_json(const Activity& activity) {
  Json json;
  json["algorithms"] = activity.labels;
  json["until"] = activity.until;
  json["holding_up"] = Json::array();
  for (std::size_t agent = 0; const AgentActivity& row : activity.agents) {
    json["iterations"].push_back(row.iterations);
    json["waiting"].push_back(row.waiting);
    json["age"].push_back(or_null(row.age));
    json["blame"].push_back(row.blame);
    if (row.holds_up) json["holding_up"].push_back(agent);
    ++agent;
  }
  json["timeline"] = timeline_json(activity.timeline);
  return json;
}

Activity read_activity(const Field& field) {
  Activity activity{.labels = field["algorithms"].texts(),
                    .until = field["until"].number(),
                    .timeline = read_timeline(field["timeline"])};
  const std::vector<Field> iterations = field["iterations"].items();
  const std::size_t agents = iterations.size();
  const std::vector<Field> waiting = field["waiting"].row(agents);
  const std::vector<Field> ages = field["age"].row(agents);
  const std::vector<Field> blame = field["blame"].row(agents);
  for (std::size_t agent = 0; agent < agents; ++agent) {
    activity.agents.push_back({iterations[agent].number(), waiting[agent].number(),
                               ages[agent].number(), blame[agent].number()});
  }
  for (const Field& agent : field["holding_up"].items())
    activity.agents[agent.index_below(agents)].holds_up = true;
  return activity;
}

}  // namespace edas::summary
