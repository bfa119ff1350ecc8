#pragma once

#include <string>

#include "results/report/chart.hpp"

namespace edas::report {

/// The series and the signs that they use, in columns below the height `end`, where they can cover
/// no curve. Moves `end` down past them.
std::string draw_legend(const Chart& chart, double& end);

}  // namespace edas::report
