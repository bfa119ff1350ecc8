#include <algorithm>

#include "results/report/field.hpp"

namespace edas::report {
namespace {

constexpr std::size_t most_timeline_rows = 100;

/// The items of a list that has a fixed length.
std::vector<Field> row_of(const Field& field, std::size_t length) {
  std::vector<Field> items = field.items();
  if (items.size() != length) field.refuse(fmt::format("a list of {} values", length));
  return items;
}

template <class Enum, std::size_t size>
Enum named_value(const Field& field, const std::array<std::string_view, size>& names) {
  const auto found = std::ranges::find(names, field.text());
  if (found == names.end()) field.refuse(fmt::format("a word such as \"{}\"", names.front()));
  return static_cast<Enum>(found - names.begin());
}

double time_of(const Field& field) {
  if (!(field.number() >= 0)) field.refuse("a time of 0 or more");
  return field.number();
}

Timeline read_timeline(const Field& field) {
  Timeline timeline{.agents = field["agents"].index_below(most_timeline_rows),
                    .until = time_of(field["until"]),
                    .has_all_messages = field["has_all_messages"].flag()};
  const auto agent = [&](const Field& number) {
    return static_cast<std::uint32_t>(number.index_below(timeline.agents));
  };
  for (const Field& span : field["spans"].items()) {
    const std::vector<Field> row = row_of(span, 4);
    timeline.spans.push_back(
        {agent(row[0]), named_value<Doing>(row[1], doing_names), time_of(row[2]), time_of(row[3])});
  }
  for (const Field& message : field["messages"].items()) {
    const std::vector<Field> row = row_of(message, 5);
    timeline.messages.push_back({agent(row[0]), agent(row[1]),
                                 named_value<Fate>(row[2], fate_names), time_of(row[3]),
                                 time_of(row[4])});
  }
  return timeline;
}

}  // namespace

ActivityFacts read_activity(const Field& field) {
  ActivityFacts activity{.labels = field["algorithms"].texts(),
                         .until = field["until"].number(),
                         .timeline = read_timeline(field["timeline"])};
  const std::vector<Field> iterations = field["iterations"].items();
  const std::size_t agents = iterations.size();
  const std::vector<Field> waiting = row_of(field["waiting"], agents);
  const std::vector<Field> ages = row_of(field["age"], agents);
  const std::vector<Field> blame = row_of(field["blame"], agents);
  for (std::size_t agent = 0; agent < agents; ++agent) {
    activity.agents.push_back({iterations[agent].number(), waiting[agent].number(),
                               ages[agent].number(), blame[agent].number()});
  }
  for (const Field& agent : field["holding_up"].items())
    activity.agents[agent.index_below(agents)].holds_up = true;
  return activity;
}

}  // namespace edas::report
