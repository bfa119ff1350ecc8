// What the command line prints.
#pragma once

#include <string>

#include "results/analysis/findings.hpp"

namespace edas {

/// The final errors, transient times and fits.
std::string results_table(const Study& study, const Findings& findings);

/// What `edas check` says of each case, and the work and memory on so many threads.
/// `building_bytes` is what preparing it was seen to take, which may be more than running it does.
std::string describe_study(const Study& study, std::size_t threads, double building_bytes);

}  // namespace edas
