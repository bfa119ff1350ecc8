#include "parts/graph/spectrum.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "parts/graph/eigensolvers.hpp"
#include "support/graph_examples.hpp"

namespace edas::test {
namespace {

Spectrum spectrum_of(const GraphSpec& spec, SpectrumEffort effort = SpectrumEffort::cheap) {
  return find_spectrum(spec, build_graph(spec), effort);
}

/// The same graph with nothing that says which family it is.
GraphSpec anonymous(const GraphSpec& spec) { return listed(pairs_of(build_graph(spec))); }

bool near(std::optional<double> value, double expected, double tolerance = 1e-12) {
  return value && std::abs(*value - expected) <= tolerance;
}

double ring_gap(double n) { return std::pow(std::sin(std::numbers::pi / n), 2); }

TEST_CASE("closed forms and folded grids agree with the dense solver under every rule") {
  std::vector<GraphSpec> specs{sized("hypercube", 2), sized("hypercube", 16)};
  for (const std::size_t n : {2, 3, 4, 7, 12}) {
    for (const char* type : {"ring", "path", "star", "complete", "exponential"}) {
      specs.push_back(sized(type, n));
    }
    for (const std::size_t rows : {1, 2, 5}) {
      specs.push_back(lattice("grid", rows, n));
      specs.push_back(lattice("torus", rows, n));
    }
  }
  for (GraphSpec spec : specs) {
    for (const char* rule : {"lazy_metropolis", "metropolis", "max_degree"}) {
      INFO(spec.type, " of ", spec.nodes, " with ", rule);
      spec.weights = rule;
      spec.laziness = spec.nodes % 2 == 0 ? 0 : 0.3;
      const Graph graph = build_graph(spec);
      const std::vector<double> rates = dense_laplacian_eigenvalues(graph);
      const std::vector<double> values = all_eigenvalues(spec, graph);
      REQUIRE(values.size() == spec.nodes);
      for (std::size_t i = 0; i < spec.nodes; ++i) {
        CHECK(near(values[i], 1 - rates[spec.nodes - 1 - i]));
      }
      const Spectrum spectrum = spectrum_of(spec);
      CHECK(near(spectrum.spectral_gap, rates[1]));
      CHECK(near(spectrum.lambda_2, 1 - rates[1]));
      CHECK(near(spectrum.lambda_n, 1 - rates.back()));
    }
  }
}

TEST_CASE("eigenvalues on the theory's thresholds are exact, however they were found") {
  for (const std::size_t n : {20, 600}) {
    for (GraphSpec spec : {sized("ring", n), anonymous(sized("ring", n))}) {
      CHECK(spectrum_of(spec).lambda_n == 0.0);
      CHECK(all_eigenvalues(spec, build_graph(spec)).back() == 1.0);
      spec.weights = "metropolis";
      CHECK(spectrum_of(spec).lambda_n == -1.0 / 3);
    }
  }
  CHECK(spectrum_of(sized("ring", 2)).spectral_gap == 1.0);
}

TEST_CASE("the sparse solver agrees with the dense one") {
  const std::vector<GraphSpec> specs{
      lattice("grid", 15, 16),
      sized("star", 100),
      sized("complete", 30),
      sized("path", 201),
      sized("ring", 2),
      {.type = "erdos_renyi",
       .nodes = 200,
       .weights = "metropolis",
       .options = {{{"probability", 0.04}}}},
      {.type = "geometric", .nodes = 200, .laziness = 0.9, .options = {{{"radius", 0.13}}}},
      {.type = "random_regular", .nodes = 200, .options = {{{"degree", 3.0}}}}};
  for (const GraphSpec& spec : specs) {
    INFO(spec.type);
    const Graph graph = build_graph(spec);
    const std::vector<double> rates = dense_laplacian_eigenvalues(graph);
    const LaplacianExtremes found = sparse_laplacian_extremes(graph, 1e8);
    CHECK(near(found.least, rates[1]));
    CHECK(near(found.greatest, rates.back()));
  }
}

TEST_CASE("a tiny gap keeps its digits") {
  CHECK(near(spectrum_of(sized("ring", 1'000'000)).spectral_gap, ring_gap(1e6), 1e-24));
  CHECK(near(spectrum_of(anonymous(sized("ring", 3001))).spectral_gap, ring_gap(3001), 1e-14));
}

TEST_CASE("what is too costly or undefined is unknown") {
  const GraphSpec large = lattice("grid", 1000, 1000);
  const Graph graph = build_graph(large);
  CHECK_FALSE(find_spectrum(large, graph, SpectrumEffort::cheap).lambda_2);
  CHECK_MENTIONS(input_error_of([&] { all_eigenvalues(large, graph); }), "max_degree");
  CHECK_FALSE(sparse_laplacian_extremes(build_graph(sized("path", 2000)), 2e6).least);
  CHECK_FALSE(spectrum_of(sized("ring", 1)).lambda_n);
  CHECK_FALSE(spectrum_of(sized("directed_ring", 5)).lambda_2);
}

TEST_CASE("one agent and directed graphs have all their eigenvalues") {
  const auto values = [](const GraphSpec& spec) {
    return all_eigenvalues(spec, build_graph(spec));
  };
  CHECK(values(sized("ring", 1)) == std::vector<double>{1});
  CHECK(values(listed({})) == std::vector<double>{1});
  CHECK(values(sized("directed_ring", 9)) == values(sized("ring", 9)));
  CHECK(values({.type = "exponential", .nodes = 12, .directed = true}) ==
        values(sized("exponential", 12)));
}

}  // namespace
}  // namespace edas::test
