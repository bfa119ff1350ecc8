// What the convergence theorem for EDAS asks of a stepsize.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/model/spectrum.hpp"
#include "base/model/stepsize.hpp"
#include "edas/problem_facts.hpp"

namespace edas {

/// The least m that the theorem allows in theta / (mu (k + m)). Throws InputError when it has none.
double least_theorem_offset(double theta, const ProblemFacts& problem, const Spectrum& spectrum,
                            std::size_t agents);

struct TheoremCondition {
  std::string statement{};      ///< such as "theta > 5"
  std::optional<bool> holds{};  ///< empty when it cannot be told
  std::string detail{};         ///< the values on both sides
};

/// The conditions of the convergence theorem for EDAS.
std::vector<TheoremCondition> theorem_conditions(const Stepsize& stepsize,
                                                 const ProblemFacts& problem,
                                                 const Spectrum& spectrum, std::size_t agents);

}  // namespace edas
