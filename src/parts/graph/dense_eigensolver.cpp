#include <algorithm>
#include <cmath>

#include "base/kernels/symmetric_eigen.hpp"
#include "parts/graph/eigensolvers.hpp"

namespace edas {
namespace {

/// An orthonormal basis in which each agent has a part in at most one vector.
struct Basis {
  struct Part {
    std::size_t vector = 0;
    double entry = 0;
  };
  std::size_t size = 0;
  std::vector<Part> parts{};  ///< one for each agent
};

/// Of the vectors on a line that a mirror multiplies by `sign`.
Basis mirror_basis(std::size_t length, double sign) {
  Basis basis{(sign > 0 ? length + 1 : length) / 2, std::vector<Basis::Part>(length)};
  for (std::size_t i = 0; i < length / 2; ++i) {
    basis.parts[i] = {i, std::sqrt(0.5)};
    basis.parts[length - 1 - i] = {i, sign * std::sqrt(0.5)};
  }
  if (length % 2 == 1 && sign > 0) basis.parts[length / 2] = {length / 2, 1};
  return basis;
}

Basis product(const Basis& rows, const Basis& cols) {
  Basis basis{rows.size * cols.size};
  for (const Basis::Part& row : rows.parts) {
    for (const Basis::Part& col : cols.parts) {
      basis.parts.push_back({row.vector * cols.size + col.vector, row.entry * col.entry});
    }
  }
  return basis;
}

/// Appends the eigenvalues on a subspace that W maps to itself.
void add_eigenvalues(const Graph& graph, const Basis& basis, std::vector<double>& values) {
  const std::size_t n = basis.size;
  if (n == 0) return;
  std::vector<double> laplacian(n * n);
  const auto add = [&](const Basis::Part& a, const Basis::Part& b, double weight) {
    laplacian[b.vector * n + a.vector] += a.entry * b.entry * weight;
  };
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    for (std::size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
      add(basis.parts[graph.sender[link]], basis.parts[agent], -graph.weight[link]);
      add(basis.parts[agent], basis.parts[agent], graph.weight[link]);
    }
  }
  const SymmetricEigen found(std::move(laplacian), n, SymmetricEigen::Wanted::values);
  values.insert(values.end(), found.values.begin(), found.values.end());
}

}  // namespace

std::vector<double> dense_laplacian_eigenvalues(const Graph& graph) {
  Basis basis{graph.agents()};
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) basis.parts.push_back({agent, 1});
  std::vector<double> values;
  add_eigenvalues(graph, basis, values);
  return values;
}

std::vector<double> grid_laplacian_eigenvalues(const Graph& graph, std::size_t rows,
                                               std::size_t cols) {
  std::vector<double> values;
  for (const double row_sign : {1.0, -1.0}) {
    for (const double col_sign : {1.0, -1.0}) {
      add_eigenvalues(graph, product(mirror_basis(rows, row_sign), mirror_basis(cols, col_sign)),
                      values);
    }
  }
  std::sort(values.begin(), values.end());
  return values;
}

}  // namespace edas
