#include <algorithm>

#include "results/report/figures.hpp"

namespace edas::report {
namespace {

using Distances = std::vector<std::vector<double>>;

/// In hops, ignoring direction. Separate components are put a little apart.
Distances hop_distances(std::size_t nodes, const std::vector<NodePair>& edges) {
  std::vector<std::vector<std::size_t>> neighbours(nodes);
  for (const NodePair& edge : edges) {
    neighbours[edge[0]].push_back(edge[1]);
    neighbours[edge[1]].push_back(edge[0]);
  }
  Distances distances(nodes, std::vector<double>(nodes, -1));
  for (std::size_t source = 0; source < nodes; ++source) {
    std::vector<double>& row = distances[source];
    std::vector<std::size_t> queue{source};
    row[source] = 0;
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const std::size_t neighbour : neighbours[queue[next]]) {
        if (row[neighbour] >= 0) continue;
        row[neighbour] = row[queue[next]] + 1;
        queue.push_back(neighbour);
      }
    }
    std::replace(row.begin(), row.end(), -1.0, row[queue.back()] + 2);
  }
  return distances;
}

/// Each coordinate contrasts the distances to two nodes that are far apart, which unfolds the
/// graph; a small spiral separates the nodes that this puts together.
std::vector<Position> first_guess(const Distances& distances) {
  const std::size_t nodes = distances.size();
  std::vector<double> nearest = distances.front();
  std::array<std::size_t, 4> pivots{};
  for (std::size_t index = 0; index < pivots.size(); ++index) {
    pivots[index] = std::max_element(nearest.begin(), nearest.end()) - nearest.begin();
    for (std::size_t node = 0; node < nodes; ++node) {
      const double distance = distances[pivots[index]][node];
      nearest[node] = index == 0 ? distance : std::min(nearest[node], distance);
    }
  }
  const std::vector<double>& third = distances[pivots[2]];
  pivots[3] = std::max_element(third.begin(), third.end()) - third.begin();
  constexpr double golden_angle = 2.399963229728653;
  std::vector<Position> places;
  for (std::size_t node = 0; node < nodes; ++node) {
    const auto contrast = [&](std::size_t first) {
      return (distances[pivots[first]][node] - distances[pivots[first + 1]][node]) / 2;
    };
    const double angle = golden_angle * static_cast<double>(node);
    places.push_back({contrast(0) + 0.3 * std::cos(angle), contrast(2) + 0.3 * std::sin(angle)});
  }
  return places;
}

}  // namespace

// Stress majorisation (Gansner, Koren and North, 2004), one node at a time.
std::vector<Position> lay_out(std::size_t nodes, const std::vector<NodePair>& edges) {
  const Distances distances = hop_distances(nodes, edges);
  std::vector<Position> places = first_guess(distances);
  const int sweeps = nodes > 100 ? 40 : 120;
  for (int sweep = 0; sweep < sweeps && nodes > 1; ++sweep) {
    for (std::size_t node = 0; node < nodes; ++node) {
      Position sum{};
      double total = 0;
      for (std::size_t other = 0; other < nodes; ++other) {
        if (other == node) continue;
        const double wanted = distances[node][other];
        const double dx = places[node][0] - places[other][0];
        const double dy = places[node][1] - places[other][1];
        const double stretch = wanted / std::sqrt(dx * dx + dy * dy + 1e-12);
        const double weight = 1 / (wanted * wanted);
        sum[0] += weight * (places[other][0] + stretch * dx);
        sum[1] += weight * (places[other][1] + stretch * dy);
        total += weight;
      }
      places[node] = {sum[0] / total, sum[1] / total};
    }
  }
  return places;
}

}  // namespace edas::report
