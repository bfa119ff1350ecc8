#pragma once

#include <vector>

#include "base/model/spectrum.hpp"
#include "parts/graph/graph.hpp"

namespace edas {

enum class SpectrumEffort {
  cheap,   ///< leave unknown what would take more than a fraction of a second
  needed,  ///< the run depends on it: work for longer before giving up
};

/// The same input always gives the same output: effort is counted in operations, never in time.
Spectrum find_spectrum(const GraphSpec& spec, const Graph& graph, SpectrumEffort effort);

/// Every eigenvalue of W, in increasing order. A directed graph stands for its undirected version.
/// Throws InputError when the graph is large and has no closed form.
std::vector<double> all_eigenvalues(const GraphSpec& spec, const Graph& graph);

}  // namespace edas
