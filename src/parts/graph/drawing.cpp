#include "parts/graph/drawing.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace edas {
namespace {

constexpr std::size_t most_agents_drawn = 200;

/// Clockwise from the top.
void add_circle(Drawing& points, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const double angle = 2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(count);
    points.push_back({std::sin(angle), std::cos(angle)});
  }
}

/// Keeps the proportions. False when the points have no extent, or no finite one.
bool fit_unit_square(Drawing& points) {
  auto low = points.front();
  auto high = low;
  for (const auto& point : points) {
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (!std::isfinite(point[axis])) return false;
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  const std::array extent{high[0] - low[0], high[1] - low[1]};
  const double side = std::max(extent[0], extent[1]);
  if (!std::isnormal(side)) return false;
  for (auto& point : points) {
    for (std::size_t axis = 0; axis < 2; ++axis) {
      point[axis] = (point[axis] - low[axis]) / side + (1 - extent[axis] / side) / 2;
    }
  }
  return true;
}

}  // namespace

Drawing draw_circle(const GraphSpec& spec) {
  Drawing points;
  add_circle(points, spec.nodes);
  return points;
}

Drawing draw_star(const GraphSpec& spec) {
  Drawing points{{0, 0}};
  add_circle(points, spec.nodes - 1);
  return points;
}

Drawing draw_lattice(const GraphSpec& spec) {
  Drawing points;
  for (std::size_t row = 0; row < spec.rows; ++row) {
    for (std::size_t col = 0; col < spec.cols; ++col) {
      points.push_back({static_cast<double>(col), -static_cast<double>(row)});
    }
  }
  return points;
}

Drawing draw_tree(const GraphSpec& spec) {
  const double level_height = 0.7 / static_cast<double>(std::bit_width(spec.nodes));
  Drawing points;
  for (std::size_t number = 1; number <= spec.nodes; ++number) {
    const auto row = static_cast<double>(std::bit_floor(number));
    points.push_back({(static_cast<double>(number) + 0.5) / row, -level_height * std::log2(row)});
  }
  return points;
}

Drawing draw_barbell(const GraphSpec& spec) {
  constexpr double to_centre = 1.6;
  Drawing circle;
  add_circle(circle, spec.nodes / 2);
  // Each half is turned so that its end of the bar faces the middle.
  Drawing points(spec.nodes);
  for (std::size_t i = 0; i < circle.size(); ++i) {
    points[circle.size() - 1 - i] = {circle[i][1] - to_centre, circle[i][0]};
    points[spec.nodes - circle.size() + i] = {to_centre - circle[i][1], circle[i][0]};
  }
  return points;
}

void place_agents(Graph& graph, const GraphSpec& spec, Drawing (*natural)(const GraphSpec&)) {
  Drawing points = std::move(graph.positions);
  graph.positions.clear();
  if (graph.agents() > most_agents_drawn) return;
  if (points.empty() && natural != nullptr) points = natural(spec);
  if (!points.empty() && fit_unit_square(points)) graph.positions = std::move(points);
}

}  // namespace edas
