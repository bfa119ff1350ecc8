#pragma once

#include "parts/shards/shards.hpp"

namespace edas {

/// Gives each of the first `features` mean 0 and variance 1 over the rows of `shards`, and moves
/// and scales those of `test` by the same amounts. Both are dense.
void standardize(Shards& shards, Shards& test, std::size_t features);

}  // namespace edas
