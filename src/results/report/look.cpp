#include "results/report/look.hpp"

#include <fmt/format.h>

#include <array>

namespace edas::report {
namespace {

/// Okabe and Ito's palette for colour-blind readers, less its yellow, with Tol's indigo.
constexpr std::array<std::string_view, 7> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                  "#e69f00", "#332288", "#56b4e9"};
constexpr std::array<std::string_view, 5> dash_patterns{"", "7 3", "9 2.5 2 2.5", "3.5 2.5",
                                                        "13 3"};
constexpr std::array<std::string_view, 6> outlines{
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0zm3.5 0",  // circle
    "m-3-3h6v6h-6zm3 3",                                   // square
    "m0-4.4l4 7h-8zm0 4.4",                                // triangle
    "m0-4.4l4 4.4-4 4.4-4-4.4zm0 4.4",                     // diamond
    "m0 4.4l4-7h-8zm0-4.4",                                // triangle, pointing down
    "m4.4 0l-7 4v-8zm-4.4 0"};                             // triangle, pointing right
constexpr std::string_view plus = "m-4 0h8m-4-4v8m0-4";

}  // namespace

std::string Look::line(const Path& path) const {
  return path.element(
      fmt::format(R"(fill="none" stroke="{}" stroke-width="{}"{})", colour, width,
                  dashes.empty() ? "" : fmt::format(R"( stroke-dasharray="{}")", dashes)));
}

std::string Look::markers(const std::vector<Pixel>& places) const {
  if (marker.empty()) return "";
  Path path;
  for (const Pixel place : places) path.stamp(place, marker);
  return path.element(
      fmt::format(R"(fill="{}" stroke="{}" stroke-width="1.3")", filled ? colour : "#fff", colour));
}

std::string Look::sample(Pixel left, bool with_line) const {
  return (with_line ? line(Path().segment(left, {left.x + sample_width, left.y})) : "") +
         markers({{left.x + sample_width / 2, left.y}});
}

Look series_look(std::size_t index) {
  // Neighbours alternate between filled and open, and each shape returns the other way round.
  return {colours[index % colours.size()], dash_patterns[index % dash_patterns.size()],
          outlines[index % outlines.size()], (index + index / outlines.size()) % 2 == 0};
}

Look guide_look(std::size_t index) {
  constexpr std::array<std::string_view, 2> patterns{"8 4", "1.5 3"};
  return {.colour = "#666", .dashes = patterns[index % patterns.size()], .width = 1.3};
}

Looks::Looks(const RunResults& results) {
  std::size_t coloured = 0;
  bool black_taken = false;
  for (const Case& run : results.cases) {
    for (const Outcome& outcome : run.outcomes) {
      if (looks_.contains(outcome.label)) continue;
      const bool black = outcome.baseline && !black_taken;
      black_taken = black_taken || black;
      looks_[outcome.label] = black ? Look{.marker = plus, .width = 1.1} : series_look(coloured++);
    }
  }
}

std::string draw_sign(Sign sign, Pixel at, std::string_view colour) {
  const std::string_view outline = sign == Sign::diverged ? "m-3.5-3.5l7 7m0-7l-7 7"
                                   : sign == Sign::unreached
                                       ? "m0 4.5v-9m-3.2 3.6l3.2-3.6 3.2 3.6"
                                       : "m-8-3v6m16-6v6m0-3h-16m8-7v2m0 2v2m0 2v2m0 2v2";
  const double width = sign == Sign::diverged ? 2 : 1.3;
  return Path()
      .stamp(at, outline)
      .element(fmt::format(R"(fill="none" stroke="{}" stroke-width="{}")", colour, width));
}

}  // namespace edas::report
