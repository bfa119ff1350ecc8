#pragma once

#include <string>
#include <vector>

#include "base/support/statistics.hpp"
#include "results/report/axis.hpp"
#include "results/report/look.hpp"

namespace edas::report {

/// A value with its 95% interval. A known `low` with an unknown `high` is open above.
struct Point {
  double x = 0;
  double y = 0;
  double low = unknown;
  double high = unknown;
};

/// Only a transient time has a `y`, where it meets the curve, and an interval, which lies along x.
struct Event {
  Sign sign = Sign::transient;
  Point at{};
};

enum class Stroke {
  curve,   ///< many points: a line with a band and a few markers
  joined,  ///< a marker and an error bar at each point, and a line through them
  dots,    ///< the same without the line
  guide    ///< a bare line
};

struct Series {
  Label label{};
  Look look{};
  Stroke stroke = Stroke::curve;
  /// In order of x. An unknown y leaves a gap.
  std::vector<Point> points{};
  std::vector<Event> events{};
  /// It may leave the plot, rather than squash the other series.
  bool unbounded = false;
};

struct Chart {
  std::string x_title{};
  std::string y_title{};
  Scale x_scale = Scale::logarithmic;
  Scale y_scale = Scale::logarithmic;
  /// When given, x is a place in this list.
  std::vector<std::string> categories{};
  /// The values of x that were tried, which make the best ticks.
  std::vector<double> x_values{};
  std::vector<Series> series{};
  std::string message_if_empty = "Nothing was recorded";
  /// Curves are thinned to columns of this many pixels.
  double column = 1;
};

struct Figure {
  std::string name{};  ///< of the file, less ".svg"
  std::string title{};
  std::string caption{};
  std::string svg{};
  /// What the page shows under the pointer: HTML for a hidden element, which its script reads.
  std::string readout{};
  /// The figure that shows the same against the other scale of rounds, if there is one.
  std::string twin{};
  Scale x_scale = Scale::logarithmic;
  std::string_view x_unit{};
  bool hidden = false;  ///< until the reader switches to it from its twin
  bool wide = false;    ///< it takes a whole row of the page
};

Figure draw_chart(const Chart& chart, std::string name, std::string title, std::string caption);

/// With the 95% interval of a mean over so many trials.
inline Point with_interval(double x, double mean, double standard_error, double trials) {
  const double reach = standard_error > 0 ? student_factor(trials) * standard_error : unknown;
  return {x, mean, mean - reach, mean + reach};
}

}  // namespace edas::report
