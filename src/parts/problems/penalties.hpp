// The terms l1 |x|_1 and nonconvex * sum of x_j^2 / (1 + x_j^2), which any built-in problem takes.
#pragma once

#include "base/schema/rule.hpp"
#include "base/schema/section.hpp"
#include "parts/problems/build.hpp"

namespace edas {

/// `keys`, and then those of the two terms.
config::Fields with_penalty_keys(config::Fields keys);
void read_penalties(const config::Section& problem, ProblemSpec& spec);

/// Forgets x*, and whatever else they make untrue. The l1 term is left to the proximal steps, so
/// it is no part of an agent's gradient.
void add_penalties(const ProblemSpec& spec, BuiltProblem& built);

}  // namespace edas
