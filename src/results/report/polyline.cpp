#include "results/report/polyline.hpp"

#include <algorithm>
#include <cmath>

namespace edas::report {
namespace {

Polyline column_extremes(const Polyline& line, double column) {
  Polyline kept{line.front()};
  const std::size_t last = line.size() - 1;
  for (std::size_t next = 1; next < last;) {
    std::size_t highest = next;
    std::size_t lowest = next;
    const double edge = line[next].x + column;
    for (++next; next < last && line[next].x < edge; ++next) {
      if (line[next].y < line[highest].y) highest = next;
      if (line[next].y > line[lowest].y) lowest = next;
    }
    kept.push_back(line[std::min(highest, lowest)]);
    if (highest != lowest) kept.push_back(line[std::max(highest, lowest)]);
  }
  kept.push_back(line.back());
  return kept;
}

Pixel between(Pixel from, Pixel to, double share) {
  return {from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
}

double squared_distance(Pixel point, Pixel from, Pixel to) {
  const double dx = to.x - from.x;
  const double dy = to.y - from.y;
  const double along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy);
  const Pixel nearest = between(from, to, along > 0 ? std::min(along, 1.0) : 0);
  return (point.x - nearest.x) * (point.x - nearest.x) +
         (point.y - nearest.y) * (point.y - nearest.y);
}

/// Ramer, Douglas and Peucker's method. Appends what is kept after `first`, up to `last`.
void simplify(const Polyline& line, std::size_t first, std::size_t last, double tolerance,
              Polyline& kept) {
  std::size_t farthest = first;
  double greatest = tolerance * tolerance;
  for (std::size_t at = first + 1; at < last; ++at) {
    const double distance = squared_distance(line[at], line[first], line[last]);
    if (distance > greatest) {
      greatest = distance;
      farthest = at;
    }
  }
  if (farthest == first) {
    kept.push_back(line[last]);
    return;
  }
  simplify(line, first, farthest, tolerance, kept);
  simplify(line, farthest, last, tolerance, kept);
}

}  // namespace

Polyline thin(const Polyline& line, double column) {
  if (line.size() < 3) return line;
  const Polyline extremes = column_extremes(line, column);
  Polyline kept{extremes.front()};
  simplify(extremes, 0, extremes.size() - 1, std::min(column / 8, 0.9), kept);
  return kept;
}

Path clip(const Polyline& line, double top, double bottom) {
  Path path;
  bool joined = false;
  for (std::size_t at = 1; at < line.size(); ++at) {
    const Pixel from = line[at - 1];
    const Pixel to = line[at];
    if (std::max(from.y, to.y) < top || std::min(from.y, to.y) > bottom) continue;
    const auto inside = [&](Pixel end) {
      const double y = std::clamp(end.y, top, bottom);
      return y == end.y ? end : between(from, to, (y - from.y) / (to.y - from.y));
    };
    if (!joined) path.move(inside(from));
    path.line(inside(to));
    joined = to.y >= top && to.y <= bottom;
  }
  return path;
}

Pixel nearest_in_x(const Polyline& line, double x) {
  const auto after =
      std::partition_point(line.begin(), line.end() - 1, [x](Pixel at) { return at.x < x; });
  return after != line.begin() && x - (after - 1)->x < after->x - x ? *(after - 1) : *after;
}

bool is_jagged(const Polyline& line) {
  double travel = 0;
  for (std::size_t at = 1; at < line.size(); ++at) {
    travel += std::min(std::abs(line[at].y - line[at - 1].y), 30.0);
  }
  return travel > 1800;
}

}  // namespace edas::report
