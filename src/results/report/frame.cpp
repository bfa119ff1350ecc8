#include "results/report/frame.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace edas::report {
namespace {

constexpr double plot_height = 290;
constexpr double right_margin = 18;
constexpr std::string_view centred = R"(text-anchor="middle")";

double left_margin(const Axis& y) {
  double widest = 30;
  for (const Tick& tick : y.ticks()) widest = std::max(widest, label_width(tick.label));
  return std::ceil(widest) + 36;
}

Axis horizontal_axis(const Chart& chart, const Extent& extent, double length) {
  if (!chart.categories.empty()) return Axis::of_slots(chart.categories.size(), length);
  Axis axis(extent, chart.x_scale, Direction::horizontal, length);
  if (!chart.x_values.empty()) axis.prefer_ticks(chart.x_values);
  return axis;
}

void include_heights(const Series& series, Extent& heights) {
  for (const Point& point : series.points) {
    heights.include(point.y);
    heights.include(point.high);
    // An interval that nears zero would add decades that hold nothing else.
    if (point.low > point.y / 4) heights.include(point.low);
  }
}

}  // namespace

Frame::Extents Frame::measure(const Chart& chart) {
  Extents extents;
  Extent unbounded;
  Extent starts;
  for (const double value : chart.x_values) extents.x.include(value);
  for (const Series& series : chart.series) {
    if (series.unbounded && series.stroke == Stroke::guide) continue;
    for (const Point& point : series.points) extents.x.include(point.x);
    for (const Event& event : series.events) extents.x.include(event.at.x);
    include_heights(series, series.unbounded ? unbounded : extents.y);
    if (series.unbounded && !series.points.empty()) starts.include(series.points.front().y);
  }
  // Three decades above everything else are enough to show a curve on its way out.
  const double ceiling = extents.y.greatest > 0
                             ? 1e3 * std::max(extents.y.greatest, starts.greatest)
                             : unbounded.greatest;
  extents.y.include(unbounded.least);
  extents.y.include(unbounded.least_positive);
  extents.y.include(std::min(unbounded.greatest, ceiling));
  return extents;
}

Frame::Lanes Frame::assign_lanes(const Chart& chart) {
  Lanes lanes;
  for (const Series& series : chart.series) {
    lanes.upper.push_back(lanes.above);
    lanes.lower.push_back(lanes.below);
    const auto is_transient = [](const Event& event) { return event.sign == Sign::transient; };
    if (std::any_of(series.events.begin(), series.events.end(), is_transient)) lanes.below += 9;
    if (!std::all_of(series.events.begin(), series.events.end(), is_transient)) lanes.above += 12;
  }
  if (lanes.below > 0) lanes.below += 2;
  return lanes;
}

double Frame::lane(std::size_t series, Sign sign) const {
  return sign == Sign::transient ? bottom() + 4 + lanes_.lower[series] : 14 + lanes_.upper[series];
}

Frame::Frame(const Chart& chart) : Frame(chart, measure(chart)) {}

Frame::Frame(const Chart& chart, const Extents& extents)
    : chart_(chart),
      empty_(extents.y.empty()),
      lanes_(assign_lanes(chart)),
      top_(12 + lanes_.above + (lanes_.above > 0 ? 4 : 0)),
      y_(extents.y, chart.y_scale, Direction::vertical, plot_height),
      left_(left_margin(y_)),
      x_(horizontal_axis(chart, extents.x, figure_width - right_margin - left_)) {}

std::string Frame::draw_lines() const {
  Path grid;
  Path ink;
  for (const Tick& tick : x_.ticks()) {
    const double at = left_ + tick.offset;
    grid.segment({at, top_}, {at, base()});
    ink.segment({at, base()}, {at, base() + 5});
  }
  for (const double offset : x_.minor_ticks()) {
    ink.segment({left_ + offset, base()}, {left_ + offset, base() + 2.5});
  }
  for (std::size_t place = 0; place < chart_.categories.size() && place < 200; ++place) {
    const double at = x(static_cast<double>(place));
    ink.segment({at, base()}, {at, base() + 4});
  }
  for (const Tick& tick : y_.ticks()) {
    if (empty_) break;
    const double at = bottom() - tick.offset;
    grid.segment({left_, at}, {right(), at});
    ink.segment({left_ - 5, at}, {left_, at});
  }
  for (const double offset : y_.minor_ticks()) {
    ink.segment({left_ - 2.5, bottom() - offset}, {left_, bottom() - offset});
  }
  ink.move({left_, top_});
  if (y_.start() > 0) {
    const double gap = bottom() - y_.start() + 7;
    ink.line({left_, gap - 2}).segment({left_ - 4, gap}, {left_ + 4, gap - 4});
    ink.segment({left_ - 4, gap + 4}, {left_ + 4, gap}).move({left_, gap + 2});
  }
  ink.line({left_, base()}).line({right(), base()});
  return grid.element(R"(fill="none" stroke="#e6e6e6" stroke-width=".8")") +
         ink.element(R"(fill="none" stroke="#333" stroke-width=".9")");
}

/// Level and wrapped while there is room, then upright, then only every few.
std::string Frame::draw_categories(double& end) const {
  const std::size_t count = chart_.categories.size();
  const double slot = x_.length() / static_cast<double>(count);
  const bool level = slot >= 70 || std::all_of(chart_.categories.begin(), chart_.categories.end(),
                                               [slot](const std::string& category) {
                                                 return text_width(category, font_size) < slot - 6;
                                               });
  const auto stride = level ? 1 : static_cast<std::size_t>(std::ceil(line_height / slot));
  std::string svg;
  for (std::size_t place = 0; place < count; place += stride) {
    const double at = x(static_cast<double>(place));
    if (level) {
      double baseline = base() + 4;
      for (const std::string& line : wrap(chart_.categories[place], font_size, slot - 6, 5)) {
        svg += svg_text({at, baseline += line_height}, {line});
      }
      end = std::max(end, baseline);
    } else {
      const std::string line = wrap(chart_.categories[place], font_size, 170, 1).front();
      svg += svg_text({-base() - 8, at + 5}, {line}, R"svg(transform="rotate(-90)")svg");
      end = std::max(end, base() + 8 + text_width(line, font_size));
    }
  }
  return fmt::format(R"(<g text-anchor="{}">{}</g>)", level ? "middle" : "end", svg);
}

std::string Frame::draw_x_labels(double& end) const {
  end = base() + 22;
  std::string svg = chart_.categories.empty() ? "" : draw_categories(end);
  for (const Tick& tick : x_.ticks()) {
    const double rightmost = figure_width - 1 - label_width(tick.label) / 2;
    svg += svg_text({std::min(left_ + tick.offset, rightmost), base() + 22}, tick.label);
  }
  end += 4;
  for (const std::string& line : wrap(chart_.x_title, font_size, x_.length(), 2)) {
    svg += svg_text({(left_ + right()) / 2, end += line_height}, {line});
  }
  return fmt::format("<g {}>{}</g>", centred, svg);
}

std::string Frame::draw(double& end) const {
  const double middle = (top_ + bottom()) / 2;
  std::string svg = draw_lines() + draw_x_labels(end);
  if (empty_) {
    svg += svg_text({(left_ + right()) / 2, middle - 6}, {chart_.message_if_empty}, centred);
  } else {
    svg += R"(<g text-anchor="end">)";
    for (const Tick& tick : y_.ticks()) {
      svg += svg_text({left_ - 8, bottom() - tick.offset + 5}, tick.label);
    }
    svg += "</g>";
  }
  return svg +
         svg_text({-middle, 18}, {chart_.y_title},
                  fmt::format(R"svg(transform="rotate(-90)" {})svg", centred)) +
         "\n";
}

}  // namespace edas::report
