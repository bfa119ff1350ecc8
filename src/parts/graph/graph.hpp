#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/model/specs.hpp"

namespace edas {

/// Who hears whom, in compressed rows. Links first_link[i] ... first_link[i + 1] - 1 lead to agent
/// i, in increasing order of sender. An undirected edge is two links; there are no loops.
struct Graph {
  std::vector<std::uint32_t> first_link{0};
  std::vector<std::uint32_t> sender{};
  /// W's entry for each link. The diagonal is implied, so rows sum to exactly 1, and w_ij equals
  /// w_ji bit for bit. Empty for a directed graph.
  std::vector<double> weight{};
  /// True only when some link has no reverse.
  bool directed = false;
  std::size_t edges = 0;  ///< distinct undirected pairs

  /// For each link, when GraphSpec::lengths asks for it: NaN where the file gives none.
  std::vector<double> length{};

  // A graph that changes holds every link that is ever present. parts/graph/wiring.hpp gives those
  // of one iteration.

  /// The graphs that the iterations use in turn. Their W may be doubly stochastic, not symmetric.
  std::vector<Graph> phases{};
  SampleSpec sample{};
  double matched_weight = 0.5;
  /// The share of the iterations in which each link is present. Empty for a fixed graph.
  std::vector<double> presence{};

  /// From a file, or the nodes' former numbers when only a component was kept; else empty.
  std::vector<std::string> names{};
  /// Of a small graph with a natural drawing: in the unit square, with y upwards. Else empty.
  std::vector<std::array<double, 2>> positions{};
  /// What building it merged, dropped, rounded or left unused, as sentences for the user.
  std::vector<std::string> notes{};

  /// The memory that a graph of this size holds.
  static double bytes(double agents, double links) {
    return agents * sizeof(std::uint32_t) + links * (sizeof(std::uint32_t) + sizeof(double));
  }

  std::size_t agents() const { return first_link.size() - 1; }
  std::size_t links() const { return sender.size(); }
  std::span<const std::uint32_t> senders_to(std::size_t agent) const {
    return {sender.data() + first_link[agent], sender.data() + first_link[agent + 1]};
  }
  /// The number of a link that exists.
  std::size_t link(std::size_t from, std::size_t to) const {
    const auto senders = senders_to(to);
    return first_link[to] + (std::ranges::lower_bound(senders, from) - senders.begin());
  }

  bool changes() const { return !phases.empty() || sample.type != SampleSpec::Type::whole; }
  double presence_of(std::size_t link) const { return presence.empty() ? 1 : presence[link]; }
  /// Whether every iteration has a W.
  bool has_w() const {
    if (phases.empty()) return !directed;
    return std::ranges::all_of(
        phases, [](const Graph& phase) { return phase.weight.size() == phase.links(); });
  }
};

/// A connected graph (strongly, when directed). Throws InputError.
Graph build_graph(const GraphSpec& spec);

struct GraphSize {
  double agents = 0;
  double links = 0;
  double bytes = 0;  ///< at the peak of building it
};

/// The size without building it, expected for a random graph and unknown for a file.
std::optional<GraphSize> predict_graph_size(const GraphSpec& spec);

}  // namespace edas
