// What the command line prints.
#pragma once

#include <string>
#include <vector>

#include "results/model/run_results.hpp"

namespace edas {

/// The final errors, transient times and fits.
std::string results_table(const RunResults& results);

/// What `edas check` says of each case, and the work and memory on so many threads.
/// `building_bytes` is what preparing it was seen to take, which may be more than running it does.
std::string describe_study(const Study& study, std::size_t threads, double building_bytes);

/// Each distinct warning once, after the cases that it is about when there is a sweep.
std::vector<std::string> place_warnings(const SharedTexts& warnings, const Experiment& experiment);

}  // namespace edas
