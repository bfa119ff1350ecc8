#include "parts/graph/random_graphs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_set>

#include "base/support/philox.hpp"
#include "base/support/words.hpp"
#include "base/topology/components.hpp"
#include "edas/error.hpp"
#include "edas/random.hpp"

namespace edas {
namespace {

/// Jumps over the absent edges with geometric skips (Batagelj and Brandes).
Graph draw_erdos_renyi(const GraphSpec& spec, Random& random) {
  const double log_absent = std::log1p(-spec.options.number("probability"));
  const auto skip = [&] {
    const double absent = std::log(1 - random.uniform()) / log_absent;
    return absent < 0x1p62 ? static_cast<std::uint64_t>(absent) : std::uint64_t{1} << 62;
  };
  std::vector<AgentPair> pairs;
  std::uint64_t next = skip();
  for (std::uint32_t agent = 0; agent < spec.nodes; ++agent) {
    const std::uint64_t candidates = spec.directed ? spec.nodes - 1 : agent;
    for (; next < candidates; next += 1 + skip()) {
      pairs.push_back({agent, static_cast<std::uint32_t>(next < agent ? next : next + 1)});
    }
    next -= candidates;
  }
  return Graph{link_pairs(spec.nodes, pairs, spec.directed)};
}

/// Sorts the points into cells at least a radius wide, so that only adjacent cells are compared.
Graph draw_geometric(const GraphSpec& spec, Random& random) {
  const double radius = spec.options.number("radius");
  Drawing points(spec.nodes);
  for (auto& point : points) point = {random.uniform(), random.uniform()};
  const double side =
      std::floor(std::clamp(1 / radius, 1.0, std::sqrt(static_cast<double>(spec.nodes))));
  const auto cells = static_cast<std::size_t>(side);
  const auto cell_of = [&](double x) {
    return std::min(static_cast<std::size_t>(x * side), cells - 1);
  };

  constexpr std::uint32_t none = ~std::uint32_t{0};
  std::vector<std::uint32_t> newest(cells * cells, none);
  std::vector<std::uint32_t> previous(spec.nodes);
  std::vector<AgentPair> pairs;
  for (std::uint32_t agent = 0; agent < spec.nodes; ++agent) {
    const std::size_t col = cell_of(points[agent][0]);
    const std::size_t row = cell_of(points[agent][1]);
    for (std::size_t r = row > 0 ? row - 1 : 0; r < std::min(row + 2, cells); ++r) {
      for (std::size_t c = col > 0 ? col - 1 : 0; c < std::min(col + 2, cells); ++c) {
        for (std::uint32_t other = newest[r * cells + c]; other != none; other = previous[other]) {
          const double dx = points[agent][0] - points[other][0];
          const double dy = points[agent][1] - points[other][1];
          if (dx * dx + dy * dy <= radius * radius) pairs.push_back({agent, other});
        }
      }
    }
    previous[agent] = newest[row * cells + col];
    newest[row * cells + col] = agent;
  }
  Graph graph{link_pairs(spec.nodes, pairs, false)};
  graph.positions = std::move(points);
  return graph;
}

/// Each agent `copies` times, in random order.
std::vector<std::uint32_t> shuffled_agents(std::size_t agents, std::size_t copies, Random& random) {
  std::vector<std::uint32_t> order(agents * copies);
  for (std::size_t i = 0; i < order.size(); ++i) {
    order[i] = static_cast<std::uint32_t>(i / copies);
    std::swap(order[i], order[random.below(i + 1)]);
  }
  return order;
}

std::uint64_t edge_key(std::uint32_t a, std::uint32_t b) {
  return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
}

/// Pairs up the agents' edge ends at random, then mends each loop or repeat by trading ends with
/// a random sound edge. Empty when a tiny graph leaves no such trade.
std::optional<std::vector<AgentPair>> pair_ends(std::size_t agents, std::size_t degree,
                                                Random& random) {
  const std::vector<std::uint32_t> ends = shuffled_agents(agents, degree, random);
  std::unordered_set<std::uint64_t> present(ends.size() / 2);
  const auto is_free = [&](std::uint32_t a, std::uint32_t b) {
    return a != b && !present.contains(edge_key(a, b));
  };
  std::vector<AgentPair> sound;
  std::vector<AgentPair> faulty;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    const bool fresh =
        ends[i] != ends[i + 1] && present.insert(edge_key(ends[i], ends[i + 1])).second;
    (fresh ? sound : faulty).push_back({ends[i], ends[i + 1]});
  }
  for (int failures = 0; !faulty.empty(); ++failures) {
    if (sound.empty() || failures == 1000) return std::nullopt;
    const auto [a, b] = faulty.back();
    AgentPair& partner = sound[random.below(sound.size())];
    if (random.below(2) == 1) std::swap(partner[0], partner[1]);
    const auto [c, d] = partner;
    if (!is_free(a, c) || !is_free(b, d)) continue;
    present.erase(edge_key(c, d));
    present.insert({edge_key(a, c), edge_key(b, d)});
    partner = {a, c};
    sound.push_back({b, d});
    faulty.pop_back();
    failures = 0;
  }
  return sound;
}

Graph complement(const Graph& graph) {
  std::vector<AgentPair> pairs;
  for (std::uint32_t agent = 0; agent < graph.agents(); ++agent) {
    const auto taken = graph.senders_to(agent);
    auto next_taken = taken.begin();
    for (std::uint32_t other = 0; other < agent; ++other) {
      if (next_taken != taken.end() && *next_taken == other) {
        ++next_taken;
      } else {
        pairs.push_back({agent, other});
      }
    }
  }
  return Graph{link_pairs(graph.agents(), pairs, false)};
}

std::size_t degree_of(const GraphSpec& spec) {
  return static_cast<std::size_t>(spec.options.number("degree"));
}

Graph draw_regular(const GraphSpec& spec, Random& random) {
  const std::size_t wanted = degree_of(spec);
  const std::size_t n = spec.nodes;
  if (wanted == 2) {
    // The connected ones are the cycles, which random pairing would seldom hit.
    const std::vector<std::uint32_t> order = shuffled_agents(n, 1, random);
    std::vector<AgentPair> pairs(n);
    for (std::size_t i = 0; i < n; ++i) pairs[i] = {order[i], order[(i + 1) % n]};
    return Graph{link_pairs(n, pairs, false)};
  }
  // Pairing stalls in a dense graph, whose complement is sparse and just as random.
  const std::size_t degree = std::min(wanted, n - 1 - wanted);
  for (int attempt = 0; attempt < 1000; ++attempt) {
    if (const auto pairs = pair_ends(n, degree, random)) {
      Graph graph{link_pairs(n, *pairs, false)};
      if (degree < wanted) return complement(graph);
      return graph;
    }
  }
  throw InputError(fmt::format(
      "graph.degree: found no graph of {} nodes with degree {}. Try another graph.seed.", n,
      wanted));
}

/// Watts and Strogatz: a ring lattice, each of whose edges may move its far end to a stranger.
Graph draw_small_world(const GraphSpec& spec, Random& random) {
  const auto n = static_cast<std::uint32_t>(spec.nodes);
  const double probability = spec.options.number("probability");
  std::vector<AgentPair> pairs;
  std::unordered_set<std::uint64_t> present;
  for (std::uint32_t hop = 1; hop <= degree_of(spec) / 2; ++hop) {
    for (std::uint32_t agent = 0; agent < n; ++agent) {
      pairs.push_back({agent, (agent + hop) % n});
      present.insert(edge_key(agent, pairs.back()[1]));
    }
  }
  std::vector<std::size_t> degrees(n, degree_of(spec));
  for (auto& [agent, far_end] : pairs) {
    if (random.uniform() >= probability || degrees[agent] + 1 == n) continue;
    std::uint32_t stranger = agent;
    while (stranger == agent || !present.insert(edge_key(agent, stranger)).second) {
      stranger = static_cast<std::uint32_t>(random.below(n));
    }
    present.erase(edge_key(agent, far_end));
    --degrees[far_end];
    ++degrees[stranger];
    far_end = stranger;
  }
  return Graph{link_pairs(n, pairs, false)};
}

GraphSize size_at_degree(const GraphSpec& spec) {
  const auto n = static_cast<double>(spec.nodes);
  GraphSize found = size_from_pairs(n, n * static_cast<double>(degree_of(spec)));
  constexpr double hash_set_bytes_per_link = 16;
  found.bytes += found.links * hash_set_bytes_per_link;
  return found;
}

std::string raise_degree(const GraphSpec& spec) {
  return fmt::format("Raise graph.degree from {}", degree_of(spec));
}

void check_degree(const GraphSpec& spec) {
  const std::size_t wanted = degree_of(spec);
  const auto refuse = [&](std::string_view reason) {
    throw InputError(fmt::format("graph.degree: {} is impossible with {}: {}.", wanted,
                                 count_of(spec.nodes, "node"), reason));
  };
  if (wanted >= spec.nodes) refuse("use a degree below graph.nodes");
  if (wanted % 2 == 1 && spec.nodes % 2 == 1) refuse("make one of the two even");
  if (!spec.in_sequence && wanted < std::min<std::size_t>(2, spec.nodes - 1)) {
    refuse("the graph would not be connected, so raise the degree");
  }
}

/// The chance that two points of the unit square lie within `radius`: exact up to a radius of 1.
double chance_within(double radius) {
  if (radius > 1) return 1;
  return radius * radius * (std::numbers::pi - 8 * radius / 3 + radius * radius / 2);
}

/// Connectivity sets in at a mean degree of log n; this chance of an edge leaves a margin above it.
double connecting_chance(const GraphSpec& spec) {
  const auto n = static_cast<double>(spec.nodes);
  return std::min(1.0, (std::log(n) + 3) / n);
}

GraphSize size_at_chance(const GraphSpec& spec, double chance) {
  const auto n = static_cast<double>(spec.nodes);
  return size_from_pairs(n, n * (n - 1) * chance);
}

Graph draw_until_connected(const GraphSpec& spec, const RandomFamily& family) {
  // Fewer tries for a large graph, whose fate hardly varies from draw to draw.
  const GraphSize size = family.size(spec);
  const auto tries =
      static_cast<std::uint32_t>(std::clamp(1e7 / (size.nodes + size.links), 3.0, 100.0));
  for (std::uint32_t attempt = 1;; ++attempt) {
    Random random(spec.seed, purpose::graph, {attempt, 0, 0});
    Graph graph = family.draw(spec, random);
    const Components components = find_components(graph);
    if (components.connected() || spec.in_sequence) {
      if (attempt > 1) {
        graph.notes.push_back(
            fmt::format("The random graph was drawn {} times before it was connected.", attempt));
      }
      return graph;
    }
    if (spec.largest_component) {
      keep_largest_component(graph, components);
      return graph;
    }
    if (attempt == tries) {
      throw InputError(fmt::format(
          "graph: none of {} random {} graphs of {} nodes was {}connected; the last had {}. {}, or "
          "set graph.largest_component to true.",
          tries, spec.type, spec.nodes, spec.directed ? "strongly " : "", components.describe(),
          family.advice(spec)));
    }
  }
}

}  // namespace

GraphRecipe random_recipe(const RandomFamily& family) {
  return {[=](const GraphSpec& spec) { return draw_until_connected(spec, family); }, family.size};
}

GraphRecipe erdos_renyi_recipe() {
  const auto size = [](const GraphSpec& spec) {
    return size_at_chance(spec, spec.options.number("probability"));
  };
  const auto advice = [](const GraphSpec& spec) {
    return fmt::format("Raise graph.probability from {} to about {:.2g}",
                       spec.options.number("probability"), connecting_chance(spec));
  };
  return random_recipe({draw_erdos_renyi, size, advice});
}

GraphRecipe geometric_recipe() {
  const auto size = [](const GraphSpec& spec) {
    GraphSize found = size_at_chance(spec, chance_within(spec.options.number("radius")));
    // A point, and the two entries that chain it into its cell.
    found.bytes += found.nodes * (2 * sizeof(double) + 2 * sizeof(std::uint32_t));
    return found;
  };
  const auto advice = [](const GraphSpec& spec) {
    constexpr double allowance_for_borders = 1.15;
    return fmt::format(
        "Raise graph.radius from {} to about {:.2g}", spec.options.number("radius"),
        allowance_for_borders * std::sqrt(connecting_chance(spec) / std::numbers::pi));
  };
  return random_recipe({draw_geometric, size, advice});
}

GraphRecipe random_regular_recipe() {
  const auto size = [](const GraphSpec& spec) {
    check_degree(spec);
    return size_at_degree(spec);
  };
  return random_recipe({draw_regular, size, raise_degree});
}

GraphRecipe small_world_recipe() {
  const auto size = [](const GraphSpec& spec) {
    if (degree_of(spec) % 2 == 1) {
      throw InputError(fmt::format(
          "graph.degree: a small world begins with as many neighbours on each side, so {} is "
          "impossible. Use an even degree.",
          degree_of(spec)));
    }
    check_degree(spec);
    return size_at_degree(spec);
  };
  return random_recipe({draw_small_world, size, raise_degree});
}

}  // namespace edas
