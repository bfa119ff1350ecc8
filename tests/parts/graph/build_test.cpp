#include <doctest/doctest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "base/topology/components.hpp"
#include "edas/random.hpp"
#include "support/graph_examples.hpp"

namespace edas::test {
namespace {

using Hears = std::function<bool(std::uint32_t from, std::uint32_t to)>;

/// The graph has exactly the links of the definition, once each and in order.
void check_definition(const GraphSpec& spec, const Graph& graph, const Hears& hears) {
  INFO(spec.type, " of ", spec.nodes);
  std::vector<AgentPair> expected;
  Links edges;
  for (std::uint32_t to = 0; to < spec.nodes; ++to) {
    for (std::uint32_t from = 0; from < spec.nodes; ++from) {
      if (from == to || !(hears(from, to) || (!spec.directed && hears(to, from)))) continue;
      expected.push_back({from, to});
      edges.insert({std::min(from, to), std::max(from, to)});
    }
  }
  CHECK(graph.agents() == spec.nodes);
  CHECK(pairs_of(graph) == expected);
  CHECK(graph.edges == edges.size());
  CHECK(graph.directed == (2 * edges.size() != expected.size()));
  CHECK(graph.weight.size() == (graph.directed ? 0 : graph.links()));
}

void check_family(const GraphSpec& spec, const Hears& hears) {
  const Graph graph = build_graph(spec);
  check_definition(spec, graph, hears);
  CHECK(predict_graph_size(spec).value_or(GraphSize{}).links == static_cast<double>(graph.links()));
}

GraphSpec one_way(GraphSpec spec) {
  spec.directed = true;
  return spec;
}

TEST_CASE("each family has the links of its definition, down to one agent") {
  for (std::uint32_t n = 1; n <= 17; ++n) {
    const Hears next = [n](auto i, auto j) { return (i + 1) % n == j; };
    const Hears power = [n](auto i, auto j) { return std::has_single_bit((j + n - i) % n); };
    check_family(sized("ring", n), next);
    check_family(one_way(sized("directed_ring", n)), next);
    check_family(sized("path", n), [](auto i, auto j) { return i + 1 == j; });
    check_family(sized("star", n), [](auto i, auto) { return i == 0; });
    check_family(sized("complete", n), [](auto, auto) { return true; });
    check_family(sized("exponential", n), power);
    check_family(one_way(sized("exponential", n)), power);
    if (!std::has_single_bit(n)) continue;
    check_family(sized("hypercube", n), [](auto i, auto j) { return std::has_single_bit(i ^ j); });
  }
  for (std::uint32_t rows = 1; rows <= 4; ++rows) {
    for (std::uint32_t cols = 1; cols <= 5; ++cols) {
      check_family(lattice("grid", rows, cols),
                   [=](auto i, auto j) { return j == i + cols || (j == i + 1 && j % cols != 0); });
      check_family(lattice("torus", rows, cols), [=](auto i, auto j) {
        return j == (i + cols) % (rows * cols) || j == i / cols * cols + (i + 1) % cols;
      });
    }
  }
  CHECK(build_graph(sized("directed_ring", 5)).directed);
}

TEST_CASE("the weight rules and laziness") {
  // Degrees 1, 3, 2, 2, 2, 2 for agents 0 to 5.
  GraphSpec spec = listed({{0, 1}, {1, 2}, {1, 3}, {2, 4}, {3, 5}, {4, 5}});
  const auto weights = [&](const char* rule, double laziness) {
    spec.weights = rule;
    spec.laziness = laziness;
    const auto w = dense_weights(build_graph(spec));
    CHECK(w[0][1] == w[1][0]);
    return std::array{w[0][1], w[4][5]};
  };
  CHECK(weights("lazy_metropolis", 0) == std::array{1.0 / 6, 0.25});
  CHECK(weights("metropolis", 0) == std::array{0.25, 1.0 / 3});
  CHECK(weights("max_degree", 0) == std::array{0.25, 0.25});
  CHECK(weights("metropolis", 0.25) == std::array{0.1875, 0.25});
  CHECK(build_graph(sized("ring", 9)).weight == std::vector<double>(18, 0.25));
  CHECK(build_graph(sized("ring", 2)).weight == std::vector<double>(2, 0.5));
}

TEST_CASE("listed edges are merged and counted") {
  const Graph graph = build_graph(listed({{0, 1}, {1, 0}, {1, 1}, {2, 1}, {0, 1}}));
  CHECK(links_of(graph) == Links{{0, 1}, {1, 0}, {1, 2}, {2, 1}});
  CHECK_MENTIONS(notes_of(graph), "Dropped 1 self-loop.");
  CHECK_MENTIONS(notes_of(graph), "Merged 2 repeated edges");
  CHECK(build_graph(listed({})).agents() == 1);
  CHECK_FALSE(build_graph(listed({{0, 1}, {1, 0}}, true)).directed);
}

TEST_CASE("a disconnected graph is refused, or cut to its largest component") {
  GraphSpec spec = listed({{0, 3}, {1, 2}, {2, 4}});
  CHECK_MENTIONS(refusal_of(spec), "2 components, of sizes 3 and 2");
  CHECK_MENTIONS(refusal_of(spec), "graph.largest_component");
  spec.largest_component = true;
  const Graph graph = build_graph(spec);
  CHECK(graph.names == std::vector<std::string>{"1", "2", "4"});
  CHECK(dense_weights(graph) == dense_weights(build_graph(sized("path", 3))));
  CHECK_MENTIONS(notes_of(graph), "3 of 5 nodes and 2 of 3 edges");

  CHECK_MENTIONS(refusal_of(listed({{1, 2}, {2, 3}})), "numbered from 0");
  CHECK_MENTIONS(refusal_of(listed({{0, 1}, {1, 2}}, true)), "not strongly connected");
}

TEST_CASE("components agree with reachability on random directed and undirected graphs") {
  Random random(5, 0);
  for (int trial = 0; trial < 200; ++trial) {
    const auto n = static_cast<std::uint32_t>(1 + random.below(12));
    const bool directed = trial % 2 == 0;
    std::vector<AgentPair> pairs(random.below(2 * n));
    std::vector<std::uint32_t> reach(n);
    for (std::uint32_t i = 0; i < n; ++i) reach[i] = 1U << i;
    for (AgentPair& pair : pairs) pair = {random.bits() % n, random.bits() % n};
    for (std::uint32_t pass = 0; pass < n; ++pass) {
      for (const AgentPair& pair : pairs) {
        reach[pair[0]] |= reach[pair[1]];
        if (!directed) reach[pair[1]] |= reach[pair[0]];
      }
    }
    const Components components = find_components(link_pairs(n, pairs, directed));
    for (std::uint32_t i = 0; i < n; ++i) {
      for (std::uint32_t j = 0; j < i; ++j) {
        CHECK((components.of_node[i] == components.of_node[j]) == (reach[i] == reach[j]));
      }
    }
  }
}

TEST_CASE("impossible graphs are refused with the key") {
  CHECK_MENTIONS(refusal_of(sized("complete", 1'000'000)), "graph.nodes: a graph of 1000000");
  CHECK_MENTIONS(input_error_of([] { require_room({1e5, 1e10, 0}, "graph"); }), "past the limit");
  CHECK_MENTIONS(refusal_of(sized("hypercube", 12)), "Use 8 or 16");
  CHECK_MENTIONS(refusal_of(one_way(sized("ring", 5))), "graph.directed");
  CHECK_MENTIONS(refusal_of(listed({{0, 2'000'000'000}})), "without gaps");

  GraphSpec spec = listed({{0, 1}, {1, 2}});
  spec.nodes = 2;
  CHECK_MENTIONS(refusal_of(spec), "graph.edges.1: [1, 2] names agent 2");
  spec.nodes = 4;
  CHECK_MENTIONS(refusal_of(spec), "graph.nodes: 4 disagrees");
  spec.nodes = 3;
  CHECK(refusal_of(spec).empty());
}

TEST_CASE("small graphs have a drawing in the unit square") {
  using Points = std::vector<std::array<double, 2>>;
  CHECK(build_graph(lattice("grid", 2, 3)).positions ==
        Points{{0, 0.75}, {0.5, 0.75}, {1, 0.75}, {0, 0.25}, {0.5, 0.25}, {1, 0.25}});
  CHECK(build_graph(sized("ring", 200)).positions.size() == 200);
  CHECK(build_graph(sized("ring", 201)).positions.empty());
}

TEST_CASE("each Erdos-Renyi link appears with the given probability") {
  for (const bool directed : {false, true}) {
    GraphSpec spec = drawn("erdos_renyi", 16, "probability", 0.6);
    spec.directed = directed;
    std::array<std::array<int, 16>, 16> counts{};
    for (spec.seed = 0; spec.seed < 1000; ++spec.seed) {
      for (const AgentPair& link : pairs_of(build_graph(spec))) ++counts[link[0]][link[1]];
    }
    for (std::size_t i = 0; i < 16; ++i) {
      for (std::size_t j = 0; j < 16; ++j) {
        CHECK(std::abs(counts[i][j] - (i == j ? 0 : 600)) < 4.5 * std::sqrt(240));
      }
    }
    spec.options.values["probability"] = 1.0;
    CHECK(build_graph(spec).links() == 16 * 15);
  }
}

TEST_CASE("a random regular graph exists for every possible size and degree") {
  for (std::size_t n = 1; n <= 20; ++n) {
    for (std::size_t degree = 0; degree <= n; ++degree) {
      GraphSpec spec = drawn("random_regular", n, "degree", static_cast<double>(degree));
      spec.seed = n;
      INFO(n, " nodes of degree ", degree);
      if (degree == n || n * degree % 2 == 1 || (degree < 2 && degree + 1 < n)) {
        CHECK_MENTIONS(refusal_of(spec), "graph.degree");
        continue;
      }
      const Graph graph = build_graph(spec);
      for (std::size_t i = 0; i < n; ++i) CHECK(graph.senders_to(i).size() == degree);
      CHECK(find_components(graph).connected());
    }
  }
}

TEST_CASE("a geometric graph joins exactly the points within some distance") {
  const GraphSpec spec = drawn("geometric", 200, "radius", 0.16);
  const Graph graph = build_graph(spec);
  const auto distance = [&](std::uint32_t i, std::uint32_t j) {
    return std::hypot(graph.positions[i][0] - graph.positions[j][0],
                      graph.positions[i][1] - graph.positions[j][1]);
  };
  double longest = 0;
  for (const AgentPair& link : pairs_of(graph)) {
    longest = std::max(longest, distance(link[0], link[1]));
  }
  // The drawing is stretched a little to fill the square.
  CHECK(longest == doctest::Approx(0.16).epsilon(0.03).scale(0));
  check_definition(spec, graph, [&](auto i, auto j) { return distance(i, j) <= longest; });
}

TEST_CASE("random graphs follow the seed, match their predicted size and give up with advice") {
  for (const char* type : {"erdos_renyi", "geometric", "random_regular"}) {
    GraphSpec spec{.type = type,
                   .nodes = 3000,
                   .options = {{{"probability", 0.005}, {"degree", 5.0}, {"radius", 0.05}}}};
    const Graph graph = build_graph(spec);
    CHECK(graph.sender == build_graph(spec).sender);
    CHECK(predict_graph_size(spec).value_or(GraphSize{}).links ==
          doctest::Approx(static_cast<double>(graph.links())).epsilon(0.03));
    spec.seed = 2;
    CHECK(graph.sender != build_graph(spec).sender);
  }
  GraphSpec sparse = drawn("erdos_renyi", 200, "probability", 0.01);
  CHECK_MENTIONS(refusal_of(sparse), "none of 100");
  CHECK_MENTIONS(refusal_of(sparse), "Raise graph.probability from 0.01 to about 0.041");
  sparse.largest_component = true;
  const Graph giant = build_graph(sparse);
  CHECK(giant.agents() > 120);
  CHECK(giant.agents() < 200);
  CHECK(find_components(giant).connected());
}

}  // namespace
}  // namespace edas::test
