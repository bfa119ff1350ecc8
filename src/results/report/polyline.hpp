#pragma once

#include <vector>

#include "results/report/svg.hpp"

namespace edas::report {

using Polyline = std::vector<Pixel>;

/// Far fewer points that look the same. The ends stay, and so do the highest and the lowest point
/// in each column `column` pixels wide, unless they lie on the line anyway: no spike is lost.
/// `line` runs from left to right.
Polyline thin(const Polyline& line, double column);

/// The parts of `line` between two heights.
Path clip(const Polyline& line, double top, double bottom);

/// The point of `line` that is nearest to `x`. `line` is not empty, and runs from left to right.
Pixel nearest_in_x(const Polyline& line, double x);

/// Whether `line` swings up and down so much that a full stroke would be a blot.
bool is_jagged(const Polyline& line);

}  // namespace edas::report
