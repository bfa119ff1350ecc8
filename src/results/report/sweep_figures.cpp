#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "results/report/sweep_axis.hpp"

namespace edas::report {
namespace {

/// Slices share a figure while it has no more series than this.
constexpr std::size_t most_shared_series = 8;

/// A metric's final value, or else the transient time.
using Measure = const Metric*;
constexpr Measure transient_measure = nullptr;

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
