#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "results/report/figures.hpp"

namespace edas::report {
namespace {

/// Slices share a figure while it has no more series than this.
constexpr std::size_t most_shared_series = 8;

/// A metric's final value, or else the transient time.
using Measure = const Metric*;
constexpr Measure transient_measure = nullptr;

/// The cases that differ in one entry of the sweep alone.
struct Slice {
  std::vector<Parameter> fixed{};
  std::vector<std::size_t> cases{};  ///< in order of x
};

/// One entry of the sweep, as the x axis of its figures.
struct SweepAxis {
  Chart blank{};
  std::vector<double> x_of_case{};
  std::vector<Slice> slices{};
};

/// Numbers the distinct values of some parameters in order of first appearance, for each case.
std::vector<std::size_t> number_values(const RunResults& results,
                                       const std::vector<std::size_t>& places) {
  std::map<std::vector<std::string_view>, std::size_t> numbers;
  std::vector<std::size_t> of_case;
  for (const Case& run : results.cases) {
    std::vector<std::string_view> values;
    values.reserve(places.size());
    for (const std::size_t place : places) values.emplace_back(run.parameters[place].text);
    of_case.push_back(numbers.emplace(values, numbers.size()).first->second);
  }
  return of_case;
}

/// Keys that vary together go on a number line if all are numbers and one tells the values apart.
/// The length of the run is the last choice, as it mostly just keeps pace with another key.
const std::size_t* numeric_key(const RunResults& results, const std::vector<std::size_t>& places,
                               std::size_t value_count) {
  const std::size_t* chosen = nullptr;
  bool settled = false;
  for (const std::size_t& place : places) {
    std::set<double> values;
    for (const Case& run : results.cases) {
      if (!known(run.parameters[place].number)) return nullptr;
      values.insert(run.parameters[place].number);
    }
    if (settled || values.size() != value_count) continue;
    const std::string& key = results.cases.front().parameters[place].key;
    settled = key != "rounds" && key != "seconds" && key != "trials";
    if (settled || chosen == nullptr) chosen = &place;
  }
  return chosen;
}

void place_cases(const RunResults& results, const std::vector<std::size_t>& places,
                 SweepAxis& axis) {
  const std::vector<std::size_t> values = number_values(results, places);
  const std::size_t value_count = *std::max_element(values.begin(), values.end()) + 1;
  const std::vector<Parameter>& first = results.cases.front().parameters;
  Chart& chart = axis.blank;
  if (const std::size_t* place = numeric_key(results, places, value_count)) {
    for (const Case& run : results.cases) axis.x_of_case.push_back(run.parameters[*place].number);
    const std::set<double> distinct(axis.x_of_case.begin(), axis.x_of_case.end());
    chart.x_title = first[*place].key;
    chart.x_values.assign(distinct.begin(), distinct.end());
    chart.x_scale = scale_for(chart.x_values);
    return;
  }
  for (const std::size_t place : places) append_item(chart.x_title, ", ", first[place].key);
  for (std::size_t index = 0; index < values.size(); ++index) {
    axis.x_of_case.push_back(static_cast<double>(values[index]));
    if (values[index] < chart.categories.size()) continue;
    std::string& category = chart.categories.emplace_back();
    for (const std::size_t place : places) {
      append_item(category, ", ", results.cases[index].parameters[place].text);
    }
  }
}

SweepAxis build_axis(const RunResults& results, const std::vector<std::size_t>& places) {
  SweepAxis axis;
  place_cases(results, places, axis);
  std::vector<std::size_t> others;
  for (std::size_t place = 0; place < results.cases.front().parameters.size(); ++place) {
    if (std::find(places.begin(), places.end(), place) == places.end()) others.push_back(place);
  }
  const std::vector<std::size_t> slice_of_case = number_values(results, others);
  for (std::size_t index = 0; index < slice_of_case.size(); ++index) {
    if (slice_of_case[index] == axis.slices.size()) {
      Slice& slice = axis.slices.emplace_back();
      for (const std::size_t place : others) {
        slice.fixed.push_back(results.cases[index].parameters[place]);
      }
    }
    axis.slices[slice_of_case[index]].cases.push_back(index);
  }
  for (Slice& slice : axis.slices) {
    std::stable_sort(slice.cases.begin(), slice.cases.end(), [&](std::size_t a, std::size_t b) {
      return axis.x_of_case[a] < axis.x_of_case[b];
    });
  }
  return axis;
}

bool is_measured(const Case& run, const Outcome& outcome, Measure measure) {
  if (measure != transient_measure) return std::ranges::count(run.metrics, measure) > 0;
  return known(outcome.transient_time.value) || (run.has_baseline() && !outcome.baseline);
}

std::vector<std::string> labels_in(const RunResults& results, const Slice& slice, Measure measure) {
  std::vector<std::string> labels;
  std::set<std::string_view> seen;
  for (const std::size_t index : slice.cases) {
    for (const Outcome& outcome : results.cases[index].outcomes) {
      if (is_measured(results.cases[index], outcome, measure) &&
          seen.insert(outcome.label).second) {
        labels.push_back(outcome.label);
      }
    }
  }
  return labels;
}

void add_result(const Case& run, const Outcome& outcome, Measure measure, double x,
                Series& series) {
  const Point point = measure != transient_measure
                          ? with_interval(x, outcome.final(measure->name).value,
                                          outcome.final(measure->name).standard_error, run.trials)
                          : point_of(x, outcome.transient_time);
  series.points.push_back(point);
  if (known(point.y)) return;
  if (outcome.diverged()) {
    series.events.push_back({Sign::diverged, {x, unknown}});
  } else if (measure == transient_measure && run.has_baseline()) {
    series.events.push_back({Sign::unreached, {x, unknown}});
  }
}

bool coincide(const Series& first, const Series& second) {
  const auto equal = [](double a, double b) { return a == b || (!known(a) && !known(b)); };
  const auto same_point = [&](const Point& a, const Point& b) {
    return a.x == b.x && equal(a.y, b.y) && equal(a.low, b.low) && equal(a.high, b.high);
  };
  return first.label.text == second.label.text &&
         std::ranges::equal(first.points, second.points, same_point) &&
         std::ranges::equal(first.events, second.events, {}, &Event::sign, &Event::sign);
}

/// Draws one measure against one entry of the sweep.
struct SweepPainter {
  const RunResults& results;
  const Looks& looks;
  std::shared_ptr<const SweepAxis> axis;
  Measure measure;

  Series series_of(const Slice& slice, const std::string& label) const {
    Series series{.label = {label},
                  .look = looks[label],
                  .stroke = axis->blank.categories.empty() ? Stroke::joined : Stroke::dots};
    for (const std::size_t index : slice.cases) {
      const Case& run = results.cases[index];
      if (const Outcome* outcome = run.find(label)) {
        add_result(run, *outcome, measure, axis->x_of_case[index], series);
      }
    }
    return series;
  }

  /// Those of the slices from `first` up to `last`. One that several slices repeat, as SGD does on
  /// every network, stands once. It stops soon after `most`.
  std::vector<Series> distinct_series(std::size_t first, std::size_t last, std::size_t most) const {
    std::vector<Series> all;
    std::vector<std::vector<std::size_t>> slices_of;
    for (std::size_t slice = first; slice < last && all.size() <= most; ++slice) {
      for (const std::string& label : labels_in(results, axis->slices[slice], measure)) {
        Series series = series_of(axis->slices[slice], label);
        const auto same = [&](const Series& other) { return coincide(series, other); };
        const auto place = static_cast<std::size_t>(std::ranges::find_if(all, same) - all.begin());
        if (place == all.size()) {
          all.push_back(std::move(series));
          slices_of.emplace_back();
        }
        slices_of[place].push_back(slice);
      }
    }
    if (last - first == 1) return all;
    // What all slices share comes last, so that the others look alike in every figure.
    std::vector<Series> ordered;
    for (const bool common : {false, true}) {
      for (std::size_t place = 0; place < all.size(); ++place) {
        if ((slices_of[place].size() == last - first) != common) continue;
        Series& series = ordered.emplace_back(all[place]);
        series.look = series_look(ordered.size() - 1);
        for (const std::size_t slice : common ? std::vector<std::size_t>() : slices_of[place]) {
          series.label.text += (slice == slices_of[place].front() ? ", " : "; ") +
                               describe(axis->slices[slice].fixed);
        }
      }
    }
    return ordered;
  }

  void add_sgd_bound(const Slice& slice, Chart& chart) const {
    Series bound{.label = {"SGD’s bound"}, .look = guide_look(0), .stroke = Stroke::guide};
    for (const std::size_t index : slice.cases) {
      const Case& run = results.cases[index];
      const auto sgd =
          std::find_if(run.outcomes.begin(), run.outcomes.end(),
                       [&](const Outcome& outcome) { return run.asymptote(outcome) > 0; });
      if (sgd == run.outcomes.end() || !(run.rounds > 0)) return;
      bound.points.push_back({axis->x_of_case[index], run.asymptote(*sgd) / run.length()});
    }
    if (bound.points.size() > 1) chart.series.push_back(std::move(bound));
  }

  /// The slices from `first` up to `last`, in one figure.
  Figure draw(std::size_t first, std::size_t last, const std::string& name) const {
    const bool shared = last - first > 1;
    Chart chart = axis->blank;
    const bool is_final = measure != transient_measure;
    const std::string what = is_final ? lower_case(measure->figure.title) : "";
    chart.y_title = is_final ? "Final " + lower_case(measure->figure.axis)
                             : fmt::format("Transient time ({})", results.unit());
    chart.message_if_empty = is_final ? "Every run diverged" : "No transient time was reached";
    chart.series = distinct_series(first, last, most_shared_series);
    if (is_final) chart.y_scale = height_scale(*measure, chart);
    if (what == "error" && !shared && chart.categories.empty()) {
      add_sgd_bound(axis->slices[first], chart);
    }
    const std::string fixed = shared ? "" : describe(axis->slices[first].fixed);
    const bool sampled = results.cases[axis->slices[first].cases.front()].trials > 1;
    return draw_chart(chart, name,
                      fmt::format("{} against {}", is_final ? "Final " + what : "Transient time",
                                  shorten(chart.x_title, 80)),
                      fmt::format("{}{}.{}",
                                  is_final ? "The " + what + " at the end of each case"
                                           : "This is " + transient_definition(results),
                                  fixed.empty() ? "" : ", with " + fixed,
                                  sampled ? " Bars are 95% intervals." : ""));
  }
};

}  // namespace

Scale scale_for(const std::vector<double>& increasing) {
  const double least = increasing.front();
  const double greatest = increasing.back();
  if (least <= 0 || greatest < 8 * least || increasing.size() < 3) return Scale::linear;
  const std::size_t count = increasing.size();
  const double median = (increasing[count / 2] + increasing[(count - 1) / 2]) / 2;
  const double off_linear = std::abs((median - least) / (greatest - least) - 0.5);
  const double off_logarithmic =
      std::abs(std::log(median / least) / std::log(greatest / least) - 0.5);
  return off_logarithmic < off_linear ? Scale::logarithmic : Scale::linear;
}

std::vector<PlannedFigure> plan_sweep_figures(const RunResults& results, const Looks& looks) {
  // By slice, so that every key has one figure before any has two.
  std::multimap<std::size_t, PlannedFigure> plans;
  std::vector<Measure> measures = results.final_metrics();
  measures.push_back(transient_measure);
  const std::vector<std::vector<std::size_t>> entries = sweep_entries(results);
  for (std::size_t entry = 0; entry < entries.size(); ++entry) {
    const auto axis = std::make_shared<const SweepAxis>(build_axis(results, entries[entry]));
    if (axis->blank.categories.size() + axis->blank.x_values.size() < 2) continue;
    for (const Measure measure : measures) {
      const SweepPainter painter{results, looks, axis, measure};
      const std::string name = fmt::format(
          "sweep-{}-{}", entry, measure != transient_measure ? measure->name : "transient");
      const std::size_t series =
          painter.distinct_series(0, axis->slices.size(), most_shared_series).size();
      if (series > 0 && (axis->slices.size() == 1 || series <= most_shared_series)) {
        plans.emplace(0, [=] { return painter.draw(0, axis->slices.size(), name); });
        continue;
      }
      for (std::size_t slice = 0; slice < axis->slices.size(); ++slice) {
        if (labels_in(results, axis->slices[slice], measure).empty()) continue;
        plans.emplace(slice, [=] {
          return painter.draw(slice, slice + 1, fmt::format("{}-{}", name, slice));
        });
      }
    }
  }
  std::vector<PlannedFigure> ordered;
  ordered.reserve(plans.size());
  for (auto& plan : plans) ordered.push_back(std::move(plan.second));
  return ordered;
}

}  // namespace edas::report
