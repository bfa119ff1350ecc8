#include "results/model/run_results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "results/model/json.hpp"

namespace edas {

Parameter::Parameter(std::string dotted_key, std::string value_as_json)
    : key(std::move(dotted_key)), json(std::move(value_as_json)) {
  const Json value = Json::parse(json);
  text = one_line(value, unquoted);
  if (value.is_number()) number = value.get<double>();
}

std::string Case::moment(double time) const {
  return has_clock() ? fmt::format("{:.6g} s", time) : fmt::format("round {:.0f}", time);
}

std::vector<double> Case::times(const Outcome& outcome) const {
  const Curve& curve = outcome.curve;
  return has_clock() ? curve[seconds_column]
                     : std::vector<double>(curve.rounds.begin(), curve.rounds.end());
}

const Outcome* Case::find(std::string_view label) const {
  const auto found = std::ranges::find(outcomes, label, &Outcome::label);
  return found == outcomes.end() ? nullptr : &*found;
}

const Comparison* Case::comparison(const Outcome& one, const Outcome& other) const {
  const auto found = std::ranges::find_if(comparisons, [&](const Comparison& pair) {
    return std::minmax(pair.labels[0], pair.labels[1]) == std::minmax(one.label, other.label);
  });
  return found == comparisons.end() ? nullptr : &*found;
}

bool Case::has_baseline() const {
  return knows_optimum() && std::ranges::any_of(outcomes, &Outcome::baseline);
}

std::set<int, std::greater<>> Case::milestones_reached() const {
  std::set<int, std::greater<>> exponents;
  for (const Outcome& outcome : outcomes) {
    for (const auto& milestone : outcome.milestones) exponents.insert(milestone.first);
  }
  return exponents;
}

std::vector<std::size_t> Case::holding_up() const {
  std::set<std::size_t> agents;
  for (const Activity& activity : activities) {
    for (std::size_t agent = 0; agent < activity.agents.size(); ++agent) {
      if (activity.agents[agent].holds_up) agents.insert(agent);
    }
  }
  return {agents.begin(), agents.end()};
}

SharedTexts Case::remarks(bool on_transients) const {
  SharedTexts texts;
  for (std::size_t index = 0; index < outcomes.size(); ++index) {
    const auto add = [&](const std::string& text) {
      const auto says_it = [&](const std::string& warning) {
        return warning.ends_with(" " + text);
      };
      if (!text.empty() && std::ranges::none_of(warnings, says_it)) texts.add(text, index);
    };
    add(outcomes[index].advice);
    if (on_transients) add(outcomes[index].transient_note);
  }
  return texts;
}

std::vector<const Metric*> RunResults::final_metrics() const {
  std::vector<const Metric*> found;
  for (const Metric& metric : metric_catalogue()) {
    const auto has_it = [&](const Case& run) {
      return std::ranges::count(run.metrics, &metric) > 0;
    };
    if (std::ranges::any_of(cases, has_it)) found.push_back(&metric);
  }
  return found;
}

std::string_view RunResults::unit() const {
  const auto timed = static_cast<std::size_t>(std::ranges::count_if(cases, &Case::has_clock));
  return timed == 0 ? "rounds" : timed == cases.size() ? "seconds" : "seconds or rounds";
}

}  // namespace edas
