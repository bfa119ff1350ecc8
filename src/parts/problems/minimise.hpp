#pragma once

#include <vector>

#include "parts/problems/objective.hpp"

namespace edas {

/// A minimiser of a convex objective, or nothing when the search runs out of steps. How many it
/// may take follows from the sizes alone.
std::vector<double> minimise(const Objective& objective, std::vector<double> start);

/// Whether a search from elsewhere ends at the same point.
bool is_only_minimiser(const Objective& objective, const std::vector<double>& found);

}  // namespace edas
