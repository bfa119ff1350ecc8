// What the parts of summary.json share.
#pragma once

#include <nlohmann/json.hpp>

#include "results/analysis/findings.hpp"

namespace edas::summary {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// Null without a clock.
Json clock_json(const CaseSpec& spec, const PreparedCase& item);
/// Adds an algorithm's results in seconds.
void add_times(Json& json, const AlgorithmFindings& findings, const TimeScale& time);
Json activity_json(const CaseSpec& spec, const Activity& activity);

}  // namespace edas::summary
