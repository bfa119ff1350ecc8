// Words for results that both the page and its figures use.
#pragma once

#include <string>
#include <vector>

#include "results/model/run_results.hpp"

namespace edas::report {

/// For example "graph.nodes = 20, network.loss = 0.1".
std::string describe(const std::vector<Parameter>& parameters);

/// Its algorithms' labels.
std::string title_of(const Activity& activity);

std::string transient_definition(const RunResults& results);

}  // namespace edas::report
