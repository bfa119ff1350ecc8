#pragma once

#include <functional>
#include <string>
#include <vector>

#include "results/report/captions.hpp"
#include "results/report/chart.hpp"

namespace edas::report {

/// A metric against the time, or against another.
struct CurvePlot {
  const Metric* height = nullptr;
  const Metric* across = nullptr;
};

/// Those with a figure and a column, the error first.
std::vector<const Metric*> drawn_metrics(const RunResults& results);

/// A time with its interval as the height at `x`.
inline Point point_of(double x, const Interval& time) {
  return {x, time.value, time.low, time.high};
}

/// The plots of a case, the most telling first.
std::vector<CurvePlot> plan_curves(const RunResults& results, const Case& run);

/// `prefix` starts the file's name, and `column` is Chart::column.
Figure draw_curves(const Case& run, CurvePlot plot, const Looks& looks, const std::string& prefix,
                   double column);
/// The same against the other scale of rounds.
Figure draw_twin_curves(const Case& run, CurvePlot plot, const Looks& looks,
                        const std::string& prefix, double column);

/// The keys that some algorithm of the case is tuned by.
std::vector<std::string> tuned_keys(const Case& run);
/// The tuning metric against one key's candidates, with the other keys at their best.
Figure draw_tuning(const Case& run, const std::string& key, const Looks& looks,
                   const std::string& name);

/// A share is drawn on a linear axis, and so is whatever can be negative.
Scale height_scale(const Metric& metric, const Chart& chart);
/// Logarithmic for positive values that are spread more evenly that way.
Scale scale_for(const std::vector<double>& increasing);

/// For a graph with listed_nodes above 0. The `marked` agents hold the others up.
Figure draw_graph(const GraphSummary& graph, const std::string& prefix,
                  const std::vector<std::size_t>& marked = {});

Figure draw_timeline(const Case& run, const Activity& activity, const std::string& name);

/// Places that keep the distances along the edges as well as a plane allows.
std::vector<Position> lay_out(std::size_t nodes, const std::vector<NodePair>& edges);

/// A figure that is drawn only if the report has room for it.
using PlannedFigure = std::function<Figure()>;

/// The sweep's entries, each as the places in Case::parameters of the keys that vary together. A
/// key that no entry names is taken to vary alone.
std::vector<std::vector<std::size_t>> sweep_entries(const RunResults& results);

/// Final values and transient time against each entry of the sweep, and each fit against the
/// theory, most telling first. They refer to `results` and `looks`.
std::vector<PlannedFigure> plan_sweep_figures(const RunResults& results, const Looks& looks);
std::vector<PlannedFigure> plan_scaling_figures(const RunResults& results, const Looks& looks);

/// The figures of a report, by their place in the page.
struct Gallery {
  std::vector<Figure> sweep{};
  std::vector<std::vector<Figure>> cases{};
  /// For each case, the first case with the same graph, which is the one that has its drawing.
  std::vector<std::size_t> graph_owners{};
  std::size_t left_out = 0;
};

Gallery empty_gallery(const RunResults& results);

/// As many figures as fit in `budget` bytes, counting each one in the page and in its own file.
Gallery draw_gallery(const RunResults& results, const Looks& looks, std::size_t budget);

}  // namespace edas::report
