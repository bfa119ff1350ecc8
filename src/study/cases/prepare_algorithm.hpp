// The steps that make one algorithm of a case ready to run. Each throws InputError.
#pragma once

#include "study/cases/study.hpp"

namespace edas {

/// For a graph that has no W.
void require_directed_methods(const CaseSpec& spec);

/// All but its network, and the algorithm as it is when no message is stale.
Scenario scenario_of(const AlgorithmSpec& algorithm, const CaseSpec& spec,
                     const PreparedCase& prepared);

/// Gives it the case's network and recorded rounds, and holds its assumptions against those.
void connect_algorithm(std::size_t index, const CaseSpec& spec, PreparedCase& prepared);

}  // namespace edas
