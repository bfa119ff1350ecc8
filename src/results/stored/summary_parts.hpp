// The parts of summary.json. Each writer stands right above its reader.
#pragma once

#include "results/stored/field.hpp"

namespace edas::summary {

std::string to_text(const Json& document);
Json from_text(std::string_view json, const std::string& source);

Json graph_json(const GraphSummary& graph);
GraphSummary read_graph(const Field& field);

/// Without `finished`, only what is known before the run.
Json outcome_json(const Outcome& outcome, const Case& run, bool finished);
Outcome read_outcome(const std::string& label, const Field& field, const Case& run);

Json activity_json(const Activity& activity);
Activity read_activity(const Field& field);

Json parameters_json(const std::vector<Parameter>& parameters);
std::vector<Parameter> read_parameters(const Field& field);

// What is unknown or empty becomes null, as NaN does by itself.

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}
inline Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }
inline Json count_or_null(double count) {
  return known(count) ? Json(static_cast<std::uint64_t>(count)) : Json();
}
inline Json ends_or_null(const Interval& interval) {
  return known(interval.low) || known(interval.high) ? Json::array({interval.low, interval.high})
                                                     : Json();
}

}  // namespace edas::summary
