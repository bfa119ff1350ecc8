#include "results/report/legend.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace edas::report {
namespace {

constexpr double margin = 12;
constexpr double room = figure_width - 2 * margin;
constexpr double text_indent = sample_width + 6;
constexpr double column_gap = 16;
constexpr double row_gap = 3;

/// The width of each column, for the fewest rows that fit.
std::vector<double> column_widths(const std::vector<Series>& series) {
  constexpr std::size_t most_columns = 6;
  std::vector<double> widths;
  for (std::size_t columns = std::min(series.size(), most_columns); columns > 0; --columns) {
    const std::size_t rows = (series.size() + columns - 1) / columns;
    widths.assign((series.size() + rows - 1) / rows, 0);
    for (std::size_t index = 0; index < series.size(); ++index) {
      double& width = widths[index % widths.size()];
      width = std::max(width, text_indent + label_width(series[index].label) + column_gap);
    }
    double total = -column_gap;
    for (const double width : widths) total += width;
    if (total <= room) return widths;
  }
  return {room + column_gap};
}

std::string draw_keys(const std::vector<Series>& series, double& end) {
  const std::vector<double> widths = column_widths(series);
  double first_left = (figure_width + column_gap) / 2;
  for (const double width : widths) first_left -= width / 2;
  std::string svg;
  Pixel corner;
  for (std::size_t index = 0; index < series.size(); ++index) {
    const std::size_t column = index % widths.size();
    corner = column == 0 ? Pixel{first_left, end} : Pixel{corner.x + widths[column - 1], corner.y};
    const Series& entry = series[index];
    const std::vector<std::string> lines = wrap(entry.label.text, font_size, room - text_indent, 2);
    const double height = line_height * static_cast<double>(lines.size()) + row_gap;
    // The white box is what makes the whole entry clickable in the page.
    svg += fmt::format(R"(<g class="key" data-series="{}">)"
                       R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{}" fill="#fff"/>)",
                       index, corner.x, corner.y, widths[column] - column_gap, height);
    svg += entry.look.sample({corner.x, corner.y + 10}, entry.stroke != Stroke::dots);
    Pixel baseline{corner.x + text_indent, corner.y + 15};
    for (const std::string& line : lines) {
      svg += svg_text(baseline, {line, &line == &lines.back() ? entry.label.exponent : ""});
      baseline.y += line_height;
    }
    svg += "</g>";
    end = std::max(end, corner.y + height);
  }
  return svg;
}

std::string draw_signs(const std::vector<Series>& series, double& end) {
  constexpr double sign_width = 22;
  std::set<Sign> signs;
  for (const Series& entry : series) {
    for (const Event& event : entry.events) signs.insert(event.sign);
  }
  if (signs.empty()) return "";
  const auto meaning = [](Sign sign) {
    return Label{sign == Sign::transient  ? "transient time"
                 : sign == Sign::diverged ? "diverged"
                                          : "not reached"};
  };
  const auto width = [&](Sign sign) {
    return sign_width + label_width(meaning(sign)) + column_gap;
  };
  double left = (figure_width + column_gap) / 2;
  for (const Sign sign : signs) left -= width(sign) / 2;
  std::string svg;
  for (const Sign sign : signs) {
    svg += draw_sign(sign, {left + 8, end + 11}, "#555");
    svg += svg_text({left + sign_width, end + 16}, meaning(sign), R"(fill="#555")");
    left += width(sign);
  }
  end += line_height + row_gap;
  return svg;
}

}  // namespace

std::string draw_legend(const Chart& chart, double& end) {
  const std::string keys = draw_keys(chart.series, end);
  return keys + draw_signs(chart.series, end) + "\n";
}

}  // namespace edas::report
