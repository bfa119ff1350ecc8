#pragma once

#include "parts/shards/selection.hpp"
#include "parts/shards/shards.hpp"

namespace edas {

/// Adds notes on who holds how many samples, and of which classes.
void describe_partition(const Selection& selection, const ProblemSpec& problem, Shards& shards);

}  // namespace edas
