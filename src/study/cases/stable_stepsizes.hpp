#pragma once

#include <string>
#include <vector>

#include "study/cases/study.hpp"

namespace edas {

/// For each algorithm, a sentence on the constant stepsizes at which it is stable; empty where the
/// case or the algorithm is not linear.
std::vector<std::string> describe_stability(const CaseSpec& spec, const PreparedCase& item);

}  // namespace edas
