// Nodes and the links between them, with no weights.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

using NodePair = std::array<std::uint32_t, 2>;
using Position = std::array<double, 2>;

/// In compressed rows. Links first_link[i] ... first_link[i + 1] - 1 lead to node i, in increasing
/// order of sender. An undirected edge is two links; there are no loops.
struct Topology {
  std::vector<std::uint32_t> first_link{0};
  std::vector<std::uint32_t> sender{};
  /// True only when some link has no reverse.
  bool directed = false;
  std::size_t edges = 0;  ///< distinct undirected pairs

  /// For each link, when GraphSpec::lengths asks for it: NaN where the file gives none.
  std::vector<double> length{};
  /// From a file, or the nodes' former numbers when only a component was kept; else empty.
  std::vector<std::string> names{};
  /// Of a small graph with a natural drawing: in the unit square, with y upwards. Else empty.
  std::vector<Position> positions{};
  /// What building it merged, dropped, rounded or left unused, as sentences for the user.
  std::vector<std::string> notes{};

  std::size_t nodes() const { return first_link.size() - 1; }
  std::size_t links() const { return sender.size(); }
  std::span<const std::uint32_t> senders_to(std::size_t node) const {
    return {sender.data() + first_link[node], sender.data() + first_link[node + 1]};
  }
  /// The number of a link that exists.
  std::size_t link(std::size_t from, std::size_t to) const {
    const auto senders = senders_to(to);
    return first_link[to] + (std::ranges::lower_bound(senders, from) - senders.begin());
  }
};

struct GraphSize {
  double nodes = 0;
  double links = 0;
  double bytes = 0;  ///< at the peak of building it
};

/// Past this many nodes without an edge, a size is taken for a mistake and no room is made for it.
constexpr std::size_t most_isolated_nodes = 1'000'000;

/// Throws an InputError when the graph cannot fit in memory or its links in 32 bits.
void require_room(const GraphSize& size, std::string_view where);

/// The size of a graph that goes through `link_pairs`.
GraphSize size_from_pairs(double nodes, double links);

/// Each pair is a sender and a receiver, and counts both ways unless `directed`. Loops are dropped
/// and repeats merged, each with a note.
Topology link_pairs(std::size_t nodes, const std::vector<NodePair>& pairs, bool directed);

/// Sets `edges` and `directed` from the links.
void count_edges(Topology& graph);

/// Every link as its sender and receiver.
std::vector<NodePair> pairs_of(const Topology& graph);

}  // namespace edas
