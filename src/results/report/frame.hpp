#pragma once

#include <string>

#include "results/report/chart.hpp"

namespace edas::report {

/// A chart's plotting area, with the axes around it.
class Frame {
 public:
  explicit Frame(const Chart& chart);

  double top() const { return top_; }
  double bottom() const { return top_ + y_.length(); }
  /// The x axis, which lies below the lanes of the transient times.
  double base() const { return bottom() + lanes_.below; }
  double left() const { return left_; }
  double right() const { return left_ + x_.length(); }
  /// Whether the chart has nothing to plot.
  bool empty() const { return empty_; }

  double x(double value) const { return left_ + x_.offset(value); }
  double y(double value) const { return bottom() - y_.offset(value); }
  /// The height of a series' signs. Each series has its own, outside the curves, so none is hidden.
  double lane(std::size_t series, Sign sign) const;

  /// Grid, ticks and titles. Sets `end` to the height at which they end.
  std::string draw(double& end) const;

 private:
  struct Extents {
    Extent x, y;
  };
  struct Lanes {
    std::vector<double> upper{}, lower{};  ///< for each series, from the top of the strip
    double above = 0, below = 0;
  };
  static Lanes assign_lanes(const Chart& chart);
  static Extents measure(const Chart& chart);
  Frame(const Chart& chart, const Extents& extents);

  std::string draw_lines() const;
  std::string draw_x_labels(double& end) const;
  std::string draw_categories(double& end) const;

  const Chart& chart_;
  bool empty_;
  Lanes lanes_;
  double top_;
  Axis y_;
  double left_;
  Axis x_;
};

}  // namespace edas::report
