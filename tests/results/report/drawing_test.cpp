#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "edas/random.hpp"
#include "results/report/figures.hpp"
#include "results/report/polyline.hpp"

namespace edas::report {
namespace {

/// What a reader takes the label to mean.
double value_of(const Label& label) {
  const auto parse = [](std::string text) {
    std::erase(text, ',');
    return text.starts_with("−") ? -std::stod(text.substr(3)) : std::stod(text);
  };
  if (label.exponent.empty()) return parse(label.text);
  return (label.text == "10" ? 1 : parse(label.text)) * std::pow(10, parse(label.exponent));
}

void check_axis(double least, double greatest, Scale scale, Direction direction) {
  CAPTURE(least);
  CAPTURE(greatest);
  Extent extent;
  extent.include(least);
  extent.include(greatest);
  const Axis axis(extent, scale, direction, direction == Direction::vertical ? 290 : 430);
  CHECK(axis.offset(least) >= 0);
  CHECK(axis.offset(greatest) <= axis.length());
  CHECK(axis.ticks().size() >= 2);
  CHECK(axis.ticks().size() <= 13);
  double end_of_previous = -100;
  for (const Tick& tick : axis.ticks()) {
    CHECK(std::abs(axis.offset(value_of(tick.label)) - tick.offset) < 0.5);
    const double size = direction == Direction::vertical ? font_size : label_width(tick.label);
    CHECK(tick.offset - size / 2 > end_of_previous);
    end_of_previous = tick.offset + size / 2;
  }
}

TEST_CASE("ticks are where their labels say, and never touch, over any range") {
  Random random(1, 0);
  for (int repeat = 0; repeat < 1000; ++repeat) {
    const double least = std::pow(10, (random.uniform() - 0.5) * (repeat % 2 == 0 ? 12 : 200));
    const double greatest = least * std::pow(10, std::pow(10, random.uniform() * 6 - 4));
    for (const Direction direction : {Direction::horizontal, Direction::vertical}) {
      check_axis(least, greatest, Scale::logarithmic, direction);
      check_axis(least, greatest, Scale::linear, direction);
      check_axis(-least, greatest, Scale::linear, direction);
    }
  }
}

TEST_CASE("an axis copes with one value, with zero and with the ends of the number line") {
  for (const double value : {0.0, 1e-300, 3e-7, 1.0, 20.0, 1e100}) {
    check_axis(value, value, Scale::linear, Direction::vertical);
    if (value != 1e-300) check_axis(value, value, Scale::logarithmic, Direction::vertical);
    check_axis(0, value, Scale::linear, Direction::horizontal);
  }
  check_axis(0, 1e-5, Scale::logarithmic, Direction::vertical);
  check_axis(5e-324, 1e100, Scale::logarithmic, Direction::vertical);
}

TEST_CASE("thinning keeps every lone spike and both ends") {
  Random random(2, 0);
  for (const double column : {1.0, 14.0}) {
    Polyline line;
    for (int at = 0; at < 100'000; ++at) line.push_back({at * 0.004, 150 + 3 * random.uniform()});
    std::vector<Pixel> wanted{line.front(), line.back()};
    for (int spike = 1; spike < 20; ++spike) {
      Pixel& point = line[spike * 5000 + 17];
      point.y += (spike % 2 == 0 ? 1 : -1) * (10 + 100 * random.uniform());
      wanted.push_back(point);
    }
    const Polyline thinned = thin(line, column);
    CHECK(static_cast<double>(thinned.size()) <= 2 * 400 / column + 4);
    for (const Pixel point : wanted) {
      CHECK(std::any_of(thinned.begin(), thinned.end(),
                        [point](Pixel at) { return at.x == point.x && at.y == point.y; }));
    }
  }
}

TEST_CASE("a line that leaves the plot and returns is cut at the edge") {
  CHECK(clip({{0, 50}, {10, -30}, {20, -30}, {30, 50}}, 10, 100).element("") ==
        R"(<path  d="m0 50l5-40m20 0l5 40"/>)");
}

TEST_CASE("numbers are written for reading") {
  CHECK(format_count(1234567) == "1,234,567");
  CHECK(format_number(0.02447, 3).text == "0.0245");
  CHECK(format_number(-2.5, 3).text == "−2.5");
  CHECK(format_number(999.96, 3).text == "1,000");
  CHECK(format_number(9.9996e-8, 3).text == "1.00×10");
  CHECK(format_number(9.9996e-8, 3).exponent == "−7");
  CHECK(format_number(unknown, 3).text == "–");
}

TEST_CASE("text is escaped, shortened and wrapped between characters") {
  CHECK(escape("<a href='x'>&\"") == "&lt;a href=&#39;x&#39;&gt;&amp;&quot;");
  CHECK(escape("a\x01\xFF\uFFFFé") == "a\uFFFD\uFFFD\uFFFDé");
  CHECK(shorten("αβγδεζηθικ", 6) == "αβγ…ικ");
  CHECK(shorten("αβγδεζ", 6) == "αβγδεζ");
  CHECK(wrap("one two three", 10, 50, 3) == std::vector<std::string>{"one two", "three"});
  const std::vector<std::string> lines = wrap(std::string(5000, 'W') + "end", 14, 200, 2);
  REQUIRE(lines.size() == 2);
  CHECK(text_width(lines[0], 14) <= 200);
  CHECK(lines[1].ends_with("end"));
}

TEST_CASE("the first twelve series differ in their markers alone") {
  for (std::size_t first = 0; first < 12; ++first) {
    for (std::size_t second = 0; second < first; ++second) {
      CHECK((series_look(first).marker != series_look(second).marker ||
             series_look(first).filled != series_look(second).filled));
    }
  }
}

TEST_CASE("the layout unfolds a grid, whatever the order of its agents") {
  constexpr std::size_t side = 7;
  constexpr std::size_t nodes = side * side;
  const auto agent = [](std::size_t cell) { return static_cast<std::uint32_t>(cell * 20 % nodes); };
  std::vector<NodePair> edges;
  for (std::uint32_t cell = 0; cell < nodes; ++cell) {
    if (cell % side > 0) edges.push_back({agent(cell - 1), agent(cell)});
    if (cell >= side) edges.push_back({agent(cell - side), agent(cell)});
  }
  const std::vector<Position> places = lay_out(nodes, edges);
  const auto distance = [&](std::size_t a, std::size_t b) {
    return std::hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]);
  };
  for (const NodePair& edge : edges) CHECK(distance(edge[0], edge[1]) < 1.5);
  for (std::size_t a = 0; a < nodes; ++a) {
    for (std::size_t b = 0; b < a; ++b) CHECK(distance(a, b) > 0.9);
  }
}

}  // namespace
}  // namespace edas::report
