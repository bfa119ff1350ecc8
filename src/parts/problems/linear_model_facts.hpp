#pragma once

#include <cstddef>

#include "edas/problem_facts.hpp"
#include "parts/problems/losses.hpp"
#include "parts/shards/shards.hpp"

namespace edas {

/// x*, mu, L and the gradient variance of f = mean over agents of (the shard's mean loss) +
/// (regularization / 2) |x|^2. `batch` is 0 for the full gradient. The result does not depend on
/// the thread count. The loss is logistic or squared. Throws InputError when f has no unique
/// minimiser.
ProblemFacts linear_model_facts(const Shards& shards, Loss loss, double regularization,
                                std::size_t batch);

/// Only mu and L, which need no x*, for any loss. mu is the regularization.
ProblemFacts linear_model_bounds(const Shards& shards, Loss loss, double regularization);

}  // namespace edas
