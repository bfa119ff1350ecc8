#include "parts/graph/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "parts/graph/catalogue.hpp"
#include "parts/graph/changing_graphs.hpp"
#include "parts/graph/eigensolvers.hpp"

namespace edas {
namespace {

constexpr std::size_t most_agents_for_quick_dense = 400;
constexpr std::size_t most_agents_for_dense = 5000;
constexpr std::size_t most_agents_for_dense_grid = 14'400;
constexpr double cheap_budget = 2e8;
constexpr double needed_budget = 5e10;

/// With one weight on every edge, I - W is that multiple of the graph's Laplacian.
bool has_closed_form(const GraphSpec& spec, const Graph& graph) {
  return graph_catalogue()[spec.type].recipe.laplacian_eigenvalues &&
         std::adjacent_find(graph.weight.begin(), graph.weight.end(), std::not_equal_to{}) ==
             graph.weight.end();
}

/// Of I - W, less the constant vector's 0, in any order.
std::vector<double> decay_rates(const GraphSpec& spec, const Graph& graph, bool closed_form) {
  const GraphEntry& entry = graph_catalogue()[spec.type];
  std::vector<double> rates = closed_form ? entry.recipe.laplacian_eigenvalues(spec)
                              : entry.mirror_symmetric
                                  ? grid_laplacian_eigenvalues(graph, spec.rows, spec.cols)
                                  : dense_laplacian_eigenvalues(graph);
  rates.erase(rates.begin());
  for (double& rate : rates) rate = closed_form ? rate * graph.weight.front() : std::max(rate, 0.0);
  return rates;
}

/// The theory turns on which side of these landmarks an eigenvalue lies, and common graphs sit
/// exactly on them, so rounding must not decide it.
double eigenvalue_of(double rate) {
  for (const double landmark : {0.0, -1.0 / 3, -1.0}) {
    if (std::abs(1 - rate - landmark) < 1e-13) return landmark;
  }
  return 1 - rate;
}

LaplacianExtremes find_extremes(const GraphSpec& spec, const Graph& graph, SpectrumEffort effort) {
  const bool closed_form = has_closed_form(spec, graph);
  if (!closed_form && graph.agents() > most_agents_for_quick_dense) {
    return sparse_laplacian_extremes(
        graph, effort == SpectrumEffort::cheap ? cheap_budget : needed_budget);
  }
  const std::vector<double> rates = decay_rates(spec, graph, closed_form);
  const auto [least, greatest] = std::minmax_element(rates.begin(), rates.end());
  return {*least, *greatest};
}

std::vector<double> undirected_eigenvalues(const GraphSpec& spec, const Graph& graph) {
  const bool closed_form = has_closed_form(spec, graph);
  if (!closed_form) {
    const bool grid = graph_catalogue()[spec.type].mirror_symmetric;
    const std::size_t most_agents = grid ? most_agents_for_dense_grid : most_agents_for_dense;
    if (graph.agents() > most_agents) {
      throw InputError(fmt::format(
          "graph: the near_sharp problem needs every eigenvalue of W. This graph of {} agents has "
          "no formula for them, and they are computed for at most {}. Use fewer nodes, {}a ring or "
          "a torus, or the quadratic problem.",
          graph.agents(), most_agents, grid ? "\"max_degree\" for graph.weights, " : ""));
    }
    const auto n = static_cast<double>(graph.agents()) / (grid ? 4 : 1);
    require_memory(16 * n * n, "graph: finding every eigenvalue of W", "Use fewer nodes.");
  }
  std::vector<double> values = decay_rates(spec, graph, closed_form);
  std::transform(values.begin(), values.end(), values.begin(), eigenvalue_of);
  values.push_back(1);
  // A ring's values fall and rise again, an order on which std::sort is several times slower.
  std::stable_sort(values.begin(), values.end());
  return values;
}

Spectrum spectrum_of_changing(const Graph& graph, SpectrumEffort effort) {
  const std::optional<Graph> square = mean_square_mixing(graph);
  if (!square) return {};
  Spectrum spectrum = find_spectrum({.type = "edges"}, *square, effort);
  spectrum.lambda_n.reset();
  if (graph.phases.empty() || !spectrum.lambda_2 || !spectrum.spectral_gap) return spectrum;
  // The product's second singular value is the root of that eigenvalue.
  spectrum.lambda_2 = std::sqrt(std::max(*spectrum.lambda_2, 0.0));
  *spectrum.spectral_gap /= 1 + *spectrum.lambda_2;
  return spectrum;
}

}  // namespace

Spectrum find_spectrum(const GraphSpec& spec, const Graph& graph, SpectrumEffort effort) {
  if (graph.changes()) return spectrum_of_changing(graph, effort);
  Spectrum spectrum;
  if (graph.directed || graph.agents() < 2) return spectrum;
  const LaplacianExtremes extremes = find_extremes(spec, graph, effort);
  if (extremes.least) {
    const double lambda_2 = eigenvalue_of(*extremes.least);
    spectrum.lambda_2 = lambda_2;
    spectrum.spectral_gap = lambda_2 > 0.5 ? *extremes.least : 1 - lambda_2;
  }
  if (extremes.greatest) spectrum.lambda_n = eigenvalue_of(*extremes.greatest);
  return spectrum;
}

std::vector<double> all_eigenvalues(const GraphSpec& spec, const Graph& graph) {
  if (!graph.directed) return undirected_eigenvalues(spec, graph);
  Graph undirected{link_pairs(graph.agents(), pairs_of(graph), false)};
  assign_weights(undirected, spec);
  return undirected_eigenvalues(spec, undirected);
}

}  // namespace edas
