// Each gives a sentence that names a stepsize as an experiment file would.
#pragma once

#include <string>

#include "base/model/stepsize.hpp"
#include "edas/problem_facts.hpp"

namespace edas {

/// A diminishing one for another, and otherwise a constant. Its first steps are well below those of
/// `stepsize`, and below 1 / L.
std::string suggest_smaller(const Stepsize& stepsize, const ProblemFacts& problem);

/// One that starts where `stepsize` does, and diminishes slowly enough for an error of order 1 / k.
std::string suggest_diminishing(const Stepsize& stepsize, double mu);

}  // namespace edas
