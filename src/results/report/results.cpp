#include "results/report/results.hpp"

#include <algorithm>
#include <set>

#include "edas/error.hpp"
#include "results/report/text.hpp"

namespace edas::report {

const Outcome* Case::find(std::string_view label) const {
  const auto found = std::find_if(outcomes.begin(), outcomes.end(),
                                  [&](const Outcome& outcome) { return outcome.label == label; });
  return found == outcomes.end() ? nullptr : &*found;
}

const Pairing* Case::pairing(const Outcome& one, const Outcome& other) const {
  const auto found = std::ranges::find_if(pairings, [&](const Pairing& pair) {
    return std::minmax(pair.labels[0], pair.labels[1]) == std::minmax(one.label, other.label);
  });
  return found == pairings.end() ? nullptr : &*found;
}

bool Case::has_baseline() const {
  return knows_optimum && std::any_of(outcomes.begin(), outcomes.end(),
                                      [](const Outcome& outcome) { return outcome.baseline; });
}

std::string ActivityFacts::title() const {
  std::string text;
  for (const std::string& label : labels) append_item(text, ", ", shorten(label, 40));
  return shorten(text, 160);
}

std::vector<std::size_t> Case::holding_up() const {
  std::set<std::size_t> agents;
  for (const ActivityFacts& activity : activities) {
    for (std::size_t agent = 0; agent < activity.agents.size(); ++agent) {
      if (activity.agents[agent].holds_up) agents.insert(agent);
    }
  }
  return {agents.begin(), agents.end()};
}

std::vector<const Metric*> Results::final_metrics() const {
  std::vector<const Metric*> found;
  for (const Metric& metric : metric_catalogue()) {
    const auto has_it = [&](const Case& run) {
      return std::ranges::count(run.metrics, &metric) > 0;
    };
    if (std::ranges::any_of(cases, has_it)) found.push_back(&metric);
  }
  return found;
}

std::string describe(const std::vector<Parameter>& parameters) {
  std::string text;
  for (const Parameter& parameter : parameters) {
    append_item(text, ", ", shorten(parameter.key, 80) + " = " + shorten(parameter.text, 120));
  }
  return text;
}

void refuse_damaged(const std::string& place, const std::string& fault) {
  throw InputError(place + ": " + fault +
                   ". The file is damaged or was edited: restore it, or run the experiment again.");
}

}  // namespace edas::report
