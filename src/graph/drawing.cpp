#include "graph/drawing.hpp"

#include <algorithm>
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

void place_agents(Graph& graph, const GraphSpec& spec, Drawing (*natural)(const GraphSpec&)) {
  Drawing points = std::move(graph.positions);
  graph.positions.clear();
  if (graph.agents() > most_agents_drawn) return;
  if (points.empty() && natural != nullptr) points = natural(spec);
  if (!points.empty() && fit_unit_square(points)) graph.positions = std::move(points);
}

}  // namespace edas
