#include <algorithm>

#include "base/kernels/lanczos.hpp"
#include "parts/graph/eigensolvers.hpp"

namespace edas {

LaplacianExtremes sparse_laplacian_extremes(const Graph& graph, double budget) {
  constexpr std::size_t passes_over_agents = 4;
  constexpr double fewest_useful_steps = 40;
  constexpr double most_steps = 1e6;
  const double affordable =
      budget / static_cast<double>(graph.links() + passes_over_agents * graph.agents());
  if (affordable < fewest_useful_steps) return {};

  const auto laplacian = [&](const std::vector<double>& vector, std::vector<double>& product) {
    for (std::size_t i = 0; i < vector.size(); ++i) {
      double sum = 0;
      for (std::size_t link = graph.first_link[i]; link < graph.first_link[i + 1]; ++link) {
        sum += graph.weight[link] * (vector[i] - vector[graph.sender[link]]);
      }
      product[i] = sum;
    }
  };
  Lanczos lanczos(graph.agents(), laplacian, Lanczos::Space::zero_sum);
  const auto steps = static_cast<std::size_t>(std::min(affordable, most_steps));
  return {lanczos.find(Lanczos::End::least, steps), lanczos.find(Lanczos::End::greatest, steps)};
}

}  // namespace edas
