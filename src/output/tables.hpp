// What the command line prints.
#pragma once

#include <string>

#include "analysis/findings.hpp"

namespace edas {

/// The final errors, transient times and fits.
std::string results_table(const Study& study, const Findings& findings);

/// What `edas check` says of each case, and the work and memory on so many threads.
std::string describe_study(const Study& study, std::size_t threads);

}  // namespace edas
