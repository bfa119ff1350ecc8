#include <fmt/format.h>

#include <algorithm>

#include "results/report/figures.hpp"

namespace edas::report {
namespace {

constexpr double timeline_width = 2 * figure_width;
constexpr double timeline_top = 10;
constexpr double timeline_right = timeline_width - 24;

struct Key {
  std::string_view name;
  std::string_view colour;
};
/// In the order of Doing and of Fate. The colours differ in lightness too, for print in grey.
constexpr std::array<Key, 4> doing_keys{
    {{"Computes", "#56b4e9"}, {"Sends", "#332288"}, {"Waits", "#f7dfae"}, {"Sleeps", "#999"}}};
constexpr std::array<Key, 3> fate_keys{
    {{"Message in time", "#57606a"}, {"Late message", "#d55e00"}, {"Lost message", "#000"}}};
constexpr std::string_view small_cross = "m-2.5-2.5l5 5m0-5l-5 5m2.5-2.5";
constexpr std::string_view small_dot = "m-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0m1 0";

class TimelinePainter {
 public:
  TimelinePainter(const Case& run, const Timeline& timeline)
      : run_(run),
        timeline_(timeline),
        row_height_(timeline.agents <= 12 ? 30 : 22),
        left_(run.graph.node_names.empty() ? 60 : 150),
        axis_(axis_of(run, timeline, timeline_right - left_)) {}

  double bottom() const {
    return timeline_top + row_height_ * static_cast<double>(timeline_.agents);
  }

  std::string frame() const {
    Path grid;
    std::string labels;
    for (const Tick& tick : axis_.ticks()) {
      grid.segment({left_ + tick.offset, timeline_top}, {left_ + tick.offset, bottom() + 5});
      labels += svg_text({left_ + tick.offset, bottom() + 22}, tick.label);
    }
    labels += svg_text({(left_ + timeline_right) / 2, bottom() + 42},
                       {run_.has_clock() ? "Seconds" : "Rounds"});
    labels += svg_text({-(timeline_top + bottom()) / 2, 16}, {"Agent"},
                       R"svg(transform="rotate(-90)")svg");
    std::string agents;
    for (std::size_t agent = 0; agent < timeline_.agents; ++agent) {
      const std::vector<std::string>& names = run_.graph.node_names;
      const std::string name =
          agent < names.size() ? wrap(names[agent], 12, 96, 1).front() + " " : "";
      agents += svg_text({left_ - 6, y(agent) + 4}, {name + std::to_string(agent)});
    }
    return grid.element(R"(fill="none" stroke="#e6e6e6" stroke-width=".8")") +
           fmt::format(
               R"(<g text-anchor="middle">{}</g><g text-anchor="end" font-size="12">{}</g>)",
               labels, agents);
  }

  /// A gap parts one stretch of computing from the next.
  std::string spans(Doing doing) const {
    Path path;
    for (const Timeline::Span& span : timeline_.spans) {
      if (span.doing != doing) continue;
      const double from = x(span.from);
      const double until = std::max(x(span.until) - (doing == Doing::compute ? 1 : 0), from + 0.5);
      path.segment({from, y(span.agent)}, {until, y(span.agent)});
    }
    return bar(path, doing_keys.at(static_cast<std::size_t>(doing)));
  }

  std::string messages(Fate fate) const {
    Path path;
    for (const Timeline::Message& message : timeline_.messages) {
      if (message.fate != fate) continue;
      const double edge = message.receiver > message.sender ? bar_height / 2 : -bar_height / 2;
      const Pixel from{x(message.sent), y(message.sender) + edge};
      if (fate == Fate::lost) {
        path.stamp({from.x, from.y + edge * (row_height_ - bar_height) / bar_height}, small_cross);
        continue;
      }
      // One that arrives after the timeline's end is cut off there.
      const double part = message.arrives <= timeline_.until
                              ? 1
                              : (timeline_.until - message.sent) / (message.arrives - message.sent);
      const Pixel to{x(message.arrives),
                     std::lerp(from.y, y(message.receiver) - edge, std::clamp(part, 0.0, 1.0))};
      // Upright lines would hide one another, so the longer one is, the farther it bows out.
      constexpr int steps = 6;
      const double bow =
          to.x - from.x < 4 ? std::min(std::sqrt(std::abs(to.y - from.y)) - 3, 14.0) : 0;
      path.move(from);
      for (int step = bow > 1 ? 1 : steps; step <= steps; ++step) {
        const double along = static_cast<double>(step) / steps;
        path.line(
            {std::lerp(from.x, to.x, along) + std::copysign(4 * bow * along * (1 - along), edge),
             std::lerp(from.y, to.y, along)});
      }
      if (part == 1) path.stamp(to, small_dot);
    }
    return arrow(path, fate);
  }

  /// Of the things that are drawn, in one row.
  std::string legend(double height) const {
    std::string svg;
    double at = left_;
    const auto add = [&](const std::string& sample, const Key& key) {
      svg += sample + svg_text({at + 30, height + 5}, {std::string(key.name)});
      at += 44 + text_width(key.name, font_size) * 0.9;
    };
    const auto line = [&] { return Path().segment({at, height}, {at + 24, height}); };
    for (std::size_t doing = 0; doing < doing_keys.size(); ++doing) {
      if (std::ranges::count(timeline_.spans, static_cast<Doing>(doing), &Timeline::Span::doing) ==
          0)
        continue;
      add(bar(line(), doing_keys[doing]), doing_keys[doing]);
    }
    for (const Fate fate : {Fate::on_time, Fate::late, Fate::lost}) {
      if (std::ranges::count(timeline_.messages, fate, &Timeline::Message::fate) == 0) continue;
      add(arrow(fate == Fate::lost ? Path().stamp({at + 18, height}, small_cross)
                                   : line().stamp({at + 24, height}, small_dot),
                fate),
          fate_keys.at(static_cast<std::size_t>(fate)));
    }
    return svg;
  }

 private:
  static constexpr double bar_height = 10;

  static Axis axis_of(const Case& run, const Timeline& timeline, double length) {
    Extent extent;
    extent.include(0);
    extent.include(timeline.until);
    extent.whole_numbers &= !run.has_clock();
    return {extent, Scale::linear, Direction::horizontal, length};
  }

  static std::string bar(const Path& path, const Key& key) {
    return path.element(
        fmt::format(R"(fill="none" stroke="{}" stroke-width="{}")", key.colour, bar_height));
  }

  static std::string arrow(const Path& path, Fate fate) {
    return path.element(fmt::format(R"(fill="none" stroke="{}" stroke-width="{}")",
                                    fate_keys.at(static_cast<std::size_t>(fate)).colour,
                                    fate == Fate::on_time ? 0.7
                                    : fate == Fate::late  ? 0.9
                                                          : 1.3));
  }

  double x(double time) const { return left_ + axis_.offset(std::min(time, timeline_.until)); }
  double y(std::size_t agent) const {
    return timeline_top + row_height_ * (static_cast<double>(agent) + 0.5);
  }

  const Case& run_;
  const Timeline& timeline_;
  double row_height_;
  double left_;
  Axis axis_;
};

}  // namespace

Figure draw_timeline(const Case& run, const Activity& activity, const std::string& name) {
  const Timeline& timeline = activity.timeline;
  const TimelinePainter painter(run, timeline);
  std::string body = painter.frame();
  for (const Doing doing : {Doing::wait, Doing::sleep, Doing::send, Doing::compute})
    body += painter.spans(doing);
  for (const Fate fate : {Fate::on_time, Fate::late, Fate::lost}) body += painter.messages(fate);
  body += painter.legend(painter.bottom() + 64);

  std::string caption = "The opening of the first trial";
  if (timeline.agents < activity.agents.size())
    caption += fmt::format(", for its first {} agents", timeline.agents);
  caption +=
      ". A line runs from where a message leaves to a dot where it arrives. It is late when it is "
      "still under way while its receiver is ready for it.";
  if (!timeline.has_all_messages)
    caption += " There are too many to draw, so only the first late and lost ones are shown.";
  const std::string title = "Timeline of " + title_of(activity);
  return {.name = name,
          .title = title,
          .caption = caption,
          .svg = svg_document(painter.bottom() + 80, title + ". " + caption, body, timeline_width),
          .wide = true};
}

}  // namespace edas::report
