#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "results/report/figures.hpp"

namespace edas::report {
namespace {

const Parameter* value_of(const Tried& candidate, const std::string& key) {
  const auto found = std::ranges::find(candidate.values, key, &Parameter::key);
  return found == candidate.values.end() ? nullptr : &*found;
}

/// A number line when all the key's values are numbers, and otherwise a place for each.
Chart blank_for(const Case& run, const std::string& key) {
  Chart chart{.x_title = key};
  std::set<double> numbers;
  bool all_numbers = true;
  for (const Outcome& outcome : run.outcomes) {
    for (const Tried& candidate : outcome.candidates) {
      const Parameter* value = value_of(candidate, key);
      if (value == nullptr) continue;
      if (std::ranges::count(chart.categories, value->text) == 0)
        chart.categories.push_back(value->text);
      all_numbers = all_numbers && known(value->number);
      if (all_numbers) numbers.insert(value->number);
    }
  }
  if (!all_numbers) return chart;
  chart.categories.clear();
  chart.x_values.assign(numbers.begin(), numbers.end());
  chart.x_scale = scale_for(chart.x_values);
  return chart;
}

/// By place on the axis.
std::map<double, CandidateScore> best_scores(const Outcome& outcome, const Chart& chart,
                                             const Metric& metric) {
  std::map<double, CandidateScore> best;
  for (const Tried& candidate : outcome.candidates) {
    const Parameter* value = value_of(candidate, chart.x_title);
    if (value == nullptr) continue;
    const auto place = std::ranges::find(chart.categories, value->text) - chart.categories.begin();
    CandidateScore& kept =
        best[chart.categories.empty() ? value->number : static_cast<double>(place)];
    const double gain = (candidate.score.value - kept.value) * (metric.higher_is_better ? 1 : -1);
    if (!known(kept.value) || gain > 0) kept = candidate.score;
  }
  return best;
}

/// A candidate on its way to diverging would squash the others into a line.
void keep_in_view(Chart& chart) {
  constexpr double widest_ratio = 1e4;
  double worst_winner = 0;
  for (const Series& series : chart.series) {
    double least = unknown;
    for (const Point& point : series.points) least = std::fmin(least, point.y);
    worst_winner = std::fmax(worst_winner, least);
  }
  for (Series& series : chart.series) {
    for (Point& point : series.points) {
      if (worst_winner > 0 && point.y > widest_ratio * std::max(worst_winner, 1.0))
        point = {point.x, unknown};
      if (!known(point.y)) series.events.push_back({Sign::diverged, {point.x, unknown}});
    }
  }
}

}  // namespace

std::vector<std::string> tuned_keys(const Case& run) {
  std::vector<std::string> keys;
  for (const Outcome& outcome : run.outcomes) {
    if (run.tuned_by == nullptr || outcome.candidates.empty()) continue;
    for (const Parameter& value : outcome.candidates.front().values) {
      if (std::ranges::count(keys, value.key) == 0) keys.push_back(value.key);
    }
  }
  return keys;
}

Figure draw_tuning(const Case& run, const std::string& key, const Looks& looks,
                   const std::string& name) {
  const Metric& metric = *run.tuned_by;
  Chart chart = blank_for(run, key);
  chart.y_title = "Final " + lower_case(metric.figure.axis);
  chart.message_if_empty = "Every candidate diverged";
  bool has_other_keys = false;
  bool some_arrived = false;
  for (const Outcome& outcome : run.outcomes) {
    Series series{.label = {outcome.label},
                  .look = looks[outcome.label],
                  .stroke = chart.categories.empty() ? Stroke::joined : Stroke::dots};
    for (const auto& [x, score] : best_scores(outcome, chart, metric))
      series.points.push_back(
          with_interval(x, score.value, score.standard_error, run.tuning_trials));
    if (series.points.empty()) continue;
    has_other_keys = has_other_keys || outcome.tuned.size() > 1;
    some_arrived = some_arrived || std::ranges::any_of(outcome.candidates, [](const Tried& tried) {
                     return tried.score.arrival.has_value();
                   });
    chart.series.push_back(std::move(series));
  }
  keep_in_view(chart);
  chart.y_scale = height_scale(metric, chart);
  return draw_chart(
      chart, name, "Tuning " + shorten(key, 80),
      fmt::format(
          "Each candidate’s final {}{}{}.{}", lower_case(metric.figure.title),
          run.exact
              ? ""
              : fmt::format(" in {} apart from those reported",
                            run.tuning_trials == 1 ? "a trial"
                                                   : format_count(run.tuning_trials) + " trials"),
          has_other_keys ? ", with the other keys at their best" : "",
          some_arrived ? " Of those that reach x* to within rounding, the first to get there wins."
                       : ""));
}

}  // namespace edas::report
