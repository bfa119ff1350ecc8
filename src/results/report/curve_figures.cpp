#include <algorithm>

#include "results/report/figures.hpp"

namespace edas::report {
namespace {

const Metric& error_metric() { return *metric_catalogue().begin(); }

bool is_error_in_time(CurvePlot plot) {
  return plot.height == &error_metric() && plot.across == nullptr;
}

/// A logarithmic axis has no place for round 0, nor for the rounds before the first message.
std::vector<Point> points_of(const Case& run, const Outcome& outcome, CurvePlot plot,
                             Scale x_scale) {
  const Metric& height = *plot.height;
  const Curve& curve = outcome.curve;
  const std::vector<double> xs =
      plot.across != nullptr ? curve[plot.across->name] : run.times(outcome);
  const std::vector<double>& ys = curve[height.name];
  const std::vector<double>* errors =
      height.standard_error ? &curve[height.error_column()] : nullptr;
  std::vector<Point> points;
  points.reserve(xs.size());
  for (std::size_t row = 0; row < xs.size(); ++row) {
    const Point point =
        with_interval(xs[row], ys[row], errors != nullptr ? (*errors)[row] : unknown, run.trials);
    const bool advances = points.empty() || point.x >= points.back().x;
    if (known(point.x) && (point.x > 0 || (x_scale == Scale::linear && point.y != 0)) && advances &&
        known(point.y))
      points.push_back(point);
  }
  return points;
}

std::vector<Event> events_of(const Outcome& outcome, CurvePlot plot,
                             const std::vector<Point>& points) {
  std::vector<Event> events;
  if (outcome.diverged()) {
    const double last = points.empty() ? 1 : points.back().x;
    const bool dated = plot.across == nullptr && outcome.diverged_time > 0;
    events.push_back({Sign::diverged, {dated ? outcome.diverged_time : last, unknown}});
  }
  const auto crossing = std::find_if(points.begin(), points.end(), [&](const Point& point) {
    return point.x >= outcome.transient_time.value;
  });
  if (is_error_in_time(plot) && crossing != points.end()) {
    events.push_back(
        {Sign::transient,
         {crossing->x, crossing->y, outcome.transient_time.low, outcome.transient_time.high}});
  }
  return events;
}

/// The bound is asymptotic, so it is drawn over the last decade and a half alone.
bool add_sgd_bound(const Case& run, Chart& chart) {
  for (const Outcome& outcome : run.outcomes) {
    const double asymptote = run.asymptote(outcome);
    const std::vector<Round>& rounds = outcome.curve.rounds;
    if (!(asymptote > 0) || outcome.diverged() || rounds.empty() || rounds.back() < 100) continue;
    const std::vector<double> times = run.times(outcome);
    const double last = times.back();
    const double first = std::max(last / 30, times[times.size() > 1]);
    constexpr int steps = 24;  // it is curved against a linear axis
    std::vector<Point> points;
    for (int step = 0; step <= steps; ++step) {
      const double round = first * std::pow(last / first, static_cast<double>(step) / steps);
      points.push_back({round, asymptote / round});
    }
    chart.series.push_back({.label = {"SGD’s bound"},
                            .look = guide_look(0),
                            .stroke = Stroke::guide,
                            .points = std::move(points),
                            .unbounded = true});
    return true;
  }
  return false;
}

std::string sampling_note(const Case& run) {
  if (run.exact) return " It is the exact expectation.";
  if (run.trials == 1) return " It is from one trial, which gives no confidence band.";
  return " Bands and bars are 95% intervals of the mean over the trials, by Student’s t.";
}

/// Constant stepsizes give linear convergence, which is straight against a linear axis of rounds.
/// A loss with an unknown floor follows no power law either.
bool suits_linear_rounds(const Case& run, CurvePlot plot) {
  return plot.across == nullptr &&
         (!run.knows_optimum() || std::ranges::all_of(run.outcomes, &Outcome::constant_stepsize));
}

std::string name_of(CurvePlot plot) {
  if (plot.across == nullptr) return plot.height->name;
  return (plot.height == &error_metric() ? "" : plot.height->name + "-") + plot.across->name;
}

/// The words for a plot against another metric are written for the error.
MetricFigure words_of(CurvePlot plot) {
  if (plot.across == nullptr) return plot.height->figure;
  MetricFigure words = plot.across->figure;
  const std::string& height = plot.height->figure.title;
  words.title.replace(0, words.title.find(' '), height);
  words.caption.replace(0, words.caption.find(" against"), "The " + lower_case(height));
  return words;
}

Figure draw_on_scale(const Case& run, CurvePlot plot, const Looks& looks, const std::string& name,
                     double column, Scale x_scale) {
  const MetricFigure figure = words_of(plot);
  const bool in_time = plot.across == nullptr;
  Chart chart{.x_title = !in_time          ? figure.axis
                         : run.has_clock() ? "Seconds"
                                           : "Round",
              .y_title = plot.height->figure.axis,
              .x_scale = x_scale,
              .column = column};
  std::string absent;
  for (const Outcome& outcome : run.outcomes) {
    std::vector<Point> points = points_of(run, outcome, plot, x_scale);
    if ((figure.without_centralised && outcome.centralised) || (!in_time && points.empty())) {
      append_item(absent, ", ", shorten(outcome.label, 40));
      continue;
    }
    std::vector<Event> events = events_of(outcome, plot, points);
    chart.series.push_back({.label = {outcome.label},
                            .look = looks[outcome.label],
                            .points = std::move(points),
                            .events = std::move(events),
                            .unbounded = outcome.diverged()});
  }
  chart.y_scale = height_scale(*plot.height, chart);

  std::string caption =
      figure.caption + (in_time && plot.height->standard_error ? sampling_note(run) : "");
  if (is_error_in_time(plot) && add_sgd_bound(run, chart)) caption += " SGD’s bound is asymptotic.";
  if (!absent.empty()) {
    caption +=
        in_time ? " Centralised, so not shown: " : " No " + plot.across->name + " recorded for: ";
    caption += absent + ".";
  }
  if (chart.series.empty()) chart.message_if_empty = "No algorithm here has this measure";
  Figure drawn = draw_chart(chart, name, figure.title, caption);
  drawn.x_scale = x_scale;
  drawn.x_unit = run.unit();
  return drawn;
}

}  // namespace

Scale height_scale(const Metric& metric, const Chart& chart) {
  const auto dips = [](const Series& series) {
    return std::ranges::any_of(series.points, [](const Point& point) { return point.y < 0; });
  };
  return metric.higher_is_better || std::ranges::any_of(chart.series, dips) ? Scale::linear
                                                                            : Scale::logarithmic;
}

std::vector<const Metric*> drawn_metrics(const RunResults& results) {
  std::vector<const Metric*> drawn;
  for (const Metric& metric : metric_catalogue()) {
    if (metric.figure.kind != MetricFigure::Kind::none &&
        std::ranges::count(results.columns(), metric.name, &Column::name) > 0)
      drawn.push_back(&metric);
  }
  return drawn;
}

std::vector<CurvePlot> plan_curves(const RunResults& results, const Case& run) {
  const std::vector<const Metric*> drawn = drawn_metrics(results);
  std::vector<const Metric*> heights = run.metrics;
  std::erase_if(heights,
                [&](const Metric* metric) { return std::ranges::count(drawn, metric) == 0; });
  std::vector<CurvePlot> plots;
  plots.reserve(drawn.size());
  for (const Metric* metric : heights) plots.push_back({metric});
  for (const Metric* metric : std::span(drawn).subspan(1)) {
    if (metric->figure.kind == MetricFigure::Kind::error_against_it) {
      // Beside the error, the first metric on request will do.
      const std::size_t count = std::min<std::size_t>(heights.size(), run.knows_optimum() ? 2 : 1);
      for (const Metric* height : std::span(heights).first(count))
        plots.push_back({height, metric});
    } else if (metric->needs == 0) {
      plots.push_back({metric});
    }
  }
  return plots;
}

Figure draw_curves(const Case& run, CurvePlot plot, const Looks& looks, const std::string& prefix,
                   double column) {
  return draw_on_scale(run, plot, looks, prefix + name_of(plot), column,
                       suits_linear_rounds(run, plot) ? Scale::linear : Scale::logarithmic);
}

Figure draw_twin_curves(const Case& run, CurvePlot plot, const Looks& looks,
                        const std::string& prefix, double column) {
  const bool linear = !suits_linear_rounds(run, plot);
  Figure twin =
      draw_on_scale(run, plot, looks, prefix + name_of(plot) + (linear ? "-linear" : "-log"),
                    column, linear ? Scale::linear : Scale::logarithmic);
  twin.twin = prefix + name_of(plot);
  twin.hidden = true;
  return twin;
}

}  // namespace edas::report
