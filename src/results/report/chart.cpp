#include "results/report/chart.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "results/report/frame.hpp"
#include "results/report/legend.hpp"
#include "results/report/polyline.hpp"

namespace edas::report {
namespace {

/// Draws one series, and lists the values that the page shows under the pointer.
class SeriesPainter {
 public:
  SeriesPainter(const Chart& chart, const Frame& frame, std::size_t index)
      : chart_(chart),
        frame_(frame),
        series_(chart.series[index]),
        index_(index),
        phase_((static_cast<double>(index) + 0.5) / static_cast<double>(chart.series.size())) {
    places_.reserve(series_.points.size());
    for (const Point& point : series_.points) {
      places_.push_back({x(point.x), known(point.y) ? frame.y(point.y) : unknown});
    }
  }

  /// What lies under every series' line.
  std::string intervals() const { return series_.stroke == Stroke::curve ? band() : error_bars(); }

  std::string line_and_markers() const {
    std::string svg;
    Polyline markers = marked_places();
    for (const Polyline& piece : pieces()) {
      if (series_.stroke == Stroke::dots) break;
      if (piece.size() == 1 && piece[0].y == inside(piece[0].y)) markers.push_back(piece[0]);
      const Polyline line = thin(piece, series_.stroke == Stroke::curve ? chart_.column : 0.5);
      Look look = series_.look;
      if (is_jagged(line)) look.width = 0.9;
      svg += look.line(clip(line, frame_.top(), frame_.bottom()));
    }
    return svg + series_.look.markers(markers);
  }

  std::string events() const {
    std::string svg;
    const Event* drawn = nullptr;
    for (const Event& event : series_.events) {
      const Pixel at{x(event.at.x), frame_.lane(index_, event.sign)};
      if (drawn && drawn->sign == event.sign && at.x - x(drawn->at.x) < 8) continue;
      // In grey, it is the marker that tells whose lane this is.
      if (event.sign == Sign::transient) {
        svg += transient_lines(event.at, at) + series_.look.markers({at});
      } else {
        if (!drawn) svg += upper_lane(at.y);
        svg += draw_sign(event.sign, at, series_.look.colour);
      }
      drawn = &event;
    }
    return svg;
  }

  /// Rows of "pixel x, pixel y, x, y" and perhaps "low, high", all recorded values.
  std::string readout() const {
    const auto lower = [](const Point& first, const Point& second) { return first.y < second.y; };
    const auto& points = series_.points;
    const std::size_t peak = std::max_element(points.begin(), points.end(), lower) - points.begin();
    const double column = series_.stroke == Stroke::curve ? 2 * chart_.column + 1 : 0;
    std::string rows;
    double next = 0;
    for (std::size_t at = 0; at < points.size(); ++at) {
      const Point& point = points[at];
      const bool due = places_[at].x >= next;
      if (!known(point.y) || !(due || at == peak || at + 1 == points.size())) continue;
      if (due) next = places_[at].x + column;
      append_item(rows, ";",
                  fmt::format("{:.0f} {:.0f} {:.10g} {:.{}g}", places_[at].x, inside(places_[at].y),
                              point.x, point.y, point.y == std::floor(point.y) ? 10 : 4));
      if (known(point.low)) rows += fmt::format(" {:.{}g}", point.low, column > 0 ? 3 : 10);
      if (known(point.low) && known(point.high)) {
        rows += fmt::format(" {:.{}g}", point.high, column > 0 ? 3 : 10);
      }
    }
    return rows;
  }

 private:
  double inside(double y) const { return std::clamp(y, frame_.top(), frame_.bottom()); }

  /// Series stand side by side within a category.
  double x(double value) const {
    return frame_.x(chart_.categories.empty() ? value : value + 0.6 * (phase_ - 0.5));
  }

  std::vector<Polyline> pieces() const {
    std::vector<Polyline> found(1);
    for (const Pixel place : places_) {
      if (known(place.y)) {
        found.back().push_back(place);
      } else if (!found.back().empty()) {
        found.emplace_back();
      }
    }
    if (found.back().empty()) found.pop_back();
    return found;
  }

  /// Every point while they are few. Otherwise each series takes its turn, so that markers show
  /// even where curves coincide.
  Polyline marked_places() const {
    Polyline visible;
    std::copy_if(places_.begin(), places_.end(), std::back_inserter(visible),
                 [this](Pixel at) { return at.y == inside(at.y); });
    const std::size_t few = series_.stroke == Stroke::curve ? 8 : 30;
    if (series_.stroke == Stroke::dots || visible.size() <= few) return visible;
    const double span = visible.back().x - visible.front().x;
    const double spacing = chart_.series.size() > 6 ? 110 : 75;
    const int count = std::clamp(static_cast<int>(std::lround(span / spacing)), 1, 8);
    Polyline marked;
    for (int index = 0; index < count; ++index) {
      marked.push_back(nearest_in_x(visible, visible.front().x + span * (index + phase_) / count));
    }
    return marked;
  }

  std::string band() const {
    Polyline upper;
    Polyline lower;
    double widest = 0;
    for (std::size_t at = 0; at < places_.size(); ++at) {
      const Point& point = series_.points[at];
      if (!known(point.y)) continue;
      const auto height = [&](double end) {
        // A curve that has left the plot takes its band with it.
        const bool shown = known(end) && places_[at].y >= frame_.top();
        return inside(shown ? frame_.y(end) : places_[at].y);
      };
      upper.push_back({places_[at].x, height(point.high)});
      lower.push_back({places_[at].x, height(point.low)});
      widest = std::max(widest, lower.back().y - upper.back().y);
    }
    if (widest < 0.5) return "";
    Polyline outline = thin(upper, 2 * chart_.column);
    lower = thin(lower, 2 * chart_.column);
    outline.insert(outline.end(), lower.rbegin(), lower.rend());
    return clip(outline, frame_.top(), frame_.bottom())
        .element(fmt::format(R"(class="band" fill="{}" fill-opacity="{}")", series_.look.colour,
                             chart_.series.size() > 6 ? 0.08 : 0.2));
  }

  /// An open end has no cap.
  static void add_bar(Path& path, Pixel low, Pixel high, bool open, Pixel cap) {
    path.segment(low, high);
    path.segment({low.x - cap.x, low.y - cap.y}, {low.x + cap.x, low.y + cap.y});
    if (!open) path.segment({high.x - cap.x, high.y - cap.y}, {high.x + cap.x, high.y + cap.y});
  }

  std::string bars(const Path& path) const {
    return path.element(fmt::format(R"(class="bar" fill="none" stroke="{}")", series_.look.colour));
  }

  std::string error_bars() const {
    Path path;
    for (std::size_t at = 0; at < places_.size(); ++at) {
      const Point& point = series_.points[at];
      if (!known(point.y) || !known(point.low)) continue;
      const bool open = !known(point.high);
      const double high = open ? places_[at].y - 24 : frame_.y(point.high);
      add_bar(path, {places_[at].x, inside(frame_.y(point.low))}, {places_[at].x, inside(high)},
              open, {places_.size() > 30 ? 0.0 : 3.0, 0});
    }
    return bars(path);
  }

  std::string upper_lane(double height) const {
    const Pixel start{frame_.left() - 12, height};
    const Look rule{.colour = "#ccc", .dashes = "1 2", .width = 1};
    return rule.line(Path().segment(start, {frame_.right(), height})) +
           series_.look.markers({start});
  }

  std::string transient_lines(const Point& time, Pixel at) const {
    Path interval;
    if (known(time.low)) {
      const bool open = !known(time.high);
      const auto end = [&](double round) {
        return Pixel{std::clamp(x(round), frame_.left(), frame_.right()), at.y};
      };
      add_bar(interval, end(time.low), open ? Pixel{frame_.right(), at.y} : end(time.high), open,
              {0, 3});
    }
    const Look drop{.colour = series_.look.colour, .dashes = "1.5 2.5", .width = 1};
    return drop.line(Path().segment({at.x, inside(frame_.y(time.y))}, {at.x, frame_.base()})) +
           bars(interval);
  }

  const Chart& chart_;
  const Frame& frame_;
  const Series& series_;
  std::size_t index_;
  double phase_;  ///< this series' place among them all, from 0 to 1
  Polyline places_;
};

std::string series_group(std::size_t index, const std::string& content) {
  if (content.empty()) return "";
  return fmt::format("<g class=\"series\" data-series=\"{}\">{}</g>\n", index, content);
}

}  // namespace

Figure draw_chart(const Chart& chart, std::string name, std::string title, std::string caption) {
  const Frame frame(chart);
  std::string under;
  std::string lines;
  std::string over;
  std::string readout;
  for (std::size_t index = 0; index < chart.series.size(); ++index) {
    const SeriesPainter painter(chart, frame, index);
    under += series_group(index, painter.intervals());
    // The first series is usually the subject, so it is drawn last.
    lines.insert(0, series_group(index, painter.line_and_markers()));
    over += series_group(index, painter.events());
    const Series& series = chart.series[index];
    if (series.stroke == Stroke::guide && series.unbounded) continue;
    readout +=
        fmt::format(R"(<i data-series="{}" data-colour="{}" data-rows="{}">{}{}</i>)", index,
                    series.look.colour, painter.readout(), escape(shorten(series.label.text, 80)),
                    series.label.exponent.empty() ? "" : "^" + series.label.exponent);
  }
  for (const std::string& category : chart.categories) {
    readout += "<b>" + escape(shorten(category, 120)) + "</b>";
  }
  readout =
      fmt::format(R"(<div class="readout" hidden data-x="{}" data-box="{} {} {} {}">{}</div>)",
                  escape(shorten(chart.x_title, 80)), frame.left(), frame.top(), frame.right(),
                  frame.base(), readout);

  double end = 0;
  std::string body = frame.draw(end) + under + lines + over;
  end += 12;
  body += draw_legend(chart, end);
  std::string svg = svg_document(end + 6, title + ". " + caption, body);
  return {std::move(name), std::move(title), std::move(caption), std::move(svg),
          std::move(readout)};
}

}  // namespace edas::report
