// Numerical eigenvalues of I - W, in which the small spectral gap keeps its digits.
#pragma once

#include <optional>
#include <vector>

#include "parts/graph/graph.hpp"

namespace edas {

/// All of them, in increasing order, in cubic time.
std::vector<double> dense_laplacian_eigenvalues(const Graph& graph);

/// The same for a grid, whose two mirror symmetries split the matrix into four of a quarter the
/// size.
std::vector<double> grid_laplacian_eigenvalues(const Graph& graph, std::size_t rows,
                                               std::size_t cols);

struct LaplacianExtremes {
  std::optional<double> least{};  ///< the constant vector's 0 aside
  std::optional<double> greatest{};
};

/// Those that settle within about `budget` visits to a link or an agent.
LaplacianExtremes sparse_laplacian_extremes(const Graph& graph, double budget);

}  // namespace edas
