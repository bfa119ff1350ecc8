#include "engine/exact/exact.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <map>
#include <numeric>
#include <sstream>

#include "edas/random.hpp"
#include "engine/actors/tally.hpp"
#include "parts/algorithms/recurrence.hpp"
#include "parts/graph/spectrum.hpp"
#include "parts/stepsizes/catalogue.hpp"
#include "results/analysis/transient.hpp"
#include "support/files.hpp"

namespace edas {
namespace {

using Numbers = std::vector<double>;

const Stepsize paper_stepsize = harmonic_stepsize(20, 200);

/// A graph, a problem and a start, on which any algorithm can be followed.
struct Setup {
  Setup(Graph links, const QuadraticModel& model, const Numbers& initial)
      : graph(std::make_shared<const Graph>(std::move(links))),
        dimension(model.dimension),
        curves(*graph, model, initial) {}

  std::shared_ptr<const Graph> graph;
  std::size_t dimension;
  ExactCurves curves;
};

Curve curve_of(const Setup& exact, std::string_view algorithm, const Stepsize& stepsize,
               const std::vector<Round>& rounds) {
  Scenario scenario;
  scenario.graph = exact.graph;
  scenario.optimum = Numbers(exact.dimension);
  scenario.info = configure_algorithm(algorithm_catalogue()[algorithm]);
  scenario.stepsize = stepsize;
  scenario.recorded_rounds = std::make_shared<const std::vector<Round>>(rounds);
  scenario.algorithm = scenario.info.make(scenario.setting);
  Tally tally(1);
  tally.merge(exact.curves.record(scenario));
  return tally.curve(rounds, true);
}

struct CurvePoint {
  double error = 0;
  double consensus = 0;
};

std::vector<Round> every_round(Round last) {
  std::vector<Round> rounds(last + 1);
  std::iota(rounds.begin(), rounds.end(), 0);
  return rounds;
}

/// Within a relative tolerance, with no absolute slack for small values.
doctest::Approx near(double value, double tolerance) {
  return doctest::Approx(value).epsilon(tolerance).scale(1e-20);
}

GraphSpec graph_spec(const std::string& type, std::size_t nodes) {
  GraphSpec spec{.type = type, .nodes = nodes};
  if (type == "grid") spec.rows = spec.cols = std::lround(std::sqrt(static_cast<double>(nodes)));
  return spec;
}

Setup near_sharp(const std::string& type, std::size_t nodes) {
  const GraphSpec spec = graph_spec(type, nodes);
  const Graph graph = build_graph(spec);
  Numbers centers = all_eigenvalues(spec, graph);
  for (std::size_t i = 0; i < nodes; ++i) centers[i] *= std::sqrt(static_cast<double>(i + 1));
  return {graph, {1, {std::sqrt(static_cast<double>(nodes))}, centers, 0.1}, {0}};
}

std::vector<std::vector<std::string>> reference_rows(const std::string& name) {
  std::istringstream file(test::read_bytes(test::source_path("tests/reference/" + name)));
  std::vector<std::vector<std::string>> rows;
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');) rows.back().push_back(cell);
  }
  return rows;
}

/// The published recurrences on whole vectors of agents, for one coordinate. `noise` holds a number
/// per round and agent. Returns x at every round.
std::vector<Numbers> literal_run(std::string_view algorithm, const Graph& graph, double h,
                                 const Numbers& centers, double initial, const Stepsize& stepsize,
                                 const std::vector<Numbers>& noise) {
  const std::size_t n = graph.agents();
  const auto each = [n](const auto& value) {
    Numbers result(n);
    for (std::size_t i = 0; i < n; ++i) result[i] = value(i);
    return result;
  };
  const auto mix = [&](const Numbers& v) {
    return each([&](std::size_t i) {
      double sum = v[i];
      for (auto link = graph.first_link[i]; link < graph.first_link[i + 1]; ++link) {
        sum += graph.weight[link] * (v[graph.sender[link]] - v[i]);
      }
      return sum;
    });
  };

  std::vector<Numbers> path{Numbers(n, initial)};
  Numbers old_g(n), y(n);
  for (std::size_t k = 0; k < noise.size(); ++k) {
    const Numbers x = path[k];
    const double alpha = stepsize.at(static_cast<double>(k));
    const Numbers g = each([&](std::size_t i) { return h * (x[i] - centers[i]) + noise[k][i]; });
    const Numbers mixed_y = mix(y);
    y = each([&](std::size_t i) { return mixed_y[i] + g[i] - old_g[i]; });
    path.push_back(mix(each([&](std::size_t i) {
      if (algorithm == "sgd") {
        return x[i] - alpha * std::accumulate(g.begin(), g.end(), 0.0) / static_cast<double>(n);
      }
      if (algorithm == "dsgt") return x[i] - alpha * y[i];
      if (algorithm == "dsgd" || k == 0) return x[i] - alpha * g[i];
      const double old_alpha = stepsize.at(static_cast<double>(k - 1));
      return 2 * x[i] - path[k - 1][i] - alpha * g[i] + old_alpha * old_g[i];
    })));
    old_g = g;
  }
  return path;
}

double mean_of(const Numbers& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The recurrences are linear, so each noise term adds the square of the response to it alone.
std::vector<CurvePoint> literal_expectation(std::string_view algorithm, const Graph& graph,
                                            const QuadraticModel& model, const Numbers& initial,
                                            const Stepsize& stepsize, Round rounds) {
  const std::size_t n = graph.agents();
  std::vector<CurvePoint> points(rounds + 1);
  std::vector<Numbers> noise(rounds, Numbers(n));
  const auto add_run = [&](const Numbers& centers, double start) {
    const auto path =
        literal_run(algorithm, graph, model.curvature[0], centers, start, stepsize, noise);
    for (Round k = 0; k <= rounds; ++k) {
      for (const double x : path[k]) {
        points[k].error += std::pow(x - mean_of(centers), 2) / static_cast<double>(n);
        points[k].consensus += std::pow(x - mean_of(path[k]), 2) / static_cast<double>(n);
      }
    }
  };
  for (std::size_t j = 0; j < model.dimension; ++j) {
    Numbers centers(n);
    for (std::size_t i = 0; i < n; ++i) centers[i] = model.centers[i * model.dimension + j];
    add_run(centers, initial[j]);
    for (Numbers& round : noise) {
      for (double& term : round) {
        term = model.noise;
        add_run(Numbers(n), 0);
        term = 0;
      }
    }
  }
  return points;
}

TEST_CASE("exact curves match the reference errors") {
  const auto rows = reference_rows("near_sharp_expected_error.csv");
  REQUIRE(rows.size() == 256);
  std::map<std::vector<std::string>, std::map<Round, double>> curves;
  for (const auto& row : rows) {
    curves[{row[0], row[1], row[2]}][std::stoi(row[3])] = std::stod(row[4]);
  }
  for (const auto& entry : curves) {
    const auto& key = entry.first;
    INFO(key[2], " on the ", key[0], " of ", key[1]);
    std::vector<Round> rounds;
    for (const auto& expected : entry.second) rounds.push_back(expected.first);
    const Curve curve =
        curve_of(near_sharp(key[0], std::stoul(key[1])), key[2], paper_stepsize, rounds);
    REQUIRE(curve.rounds.size() == rounds.size());
    for (std::size_t row = 0; row < rounds.size(); ++row) {
      CHECK(curve["error"][row] == near(entry.second.at(rounds[row]), 1e-6));
    }
  }
}

TEST_CASE("exact curves give the reference transient times") {
  const auto rows = reference_rows("near_sharp_transient_time.csv");
  REQUIRE(rows.size() == 8);
  for (const auto& row : rows) {
    INFO(row[0], " of ", row[1]);
    const Setup exact = near_sharp(row[0], std::stoul(row[1]));
    const auto rounds = every_round(std::stoi(row[4]) + 1000);
    const Curve sgd = curve_of(exact, "sgd", paper_stepsize, rounds);
    const auto time_of = [&](std::string_view algorithm) {
      return read_transient_time(curve_of(exact, algorithm, paper_stepsize, rounds), sgd, never)
          .round;
    };
    CHECK(time_of("edas").value_or(0) == std::stoi(row[4]));
    CHECK(time_of("dsgt").value_or(0) == std::stoi(row[5]));
  }
}

TEST_CASE("exact curves equal the literal recurrences' expectation on random problems") {
  constexpr Round rounds = 12;
  Random random(7, 0);
  for (std::size_t agents = 1; agents <= 8; ++agents) {
    GraphSpec spec = graph_spec(agents % 2 == 0 ? "path" : "star", agents);
    spec.weights = agents % 3 == 0 ? "lazy_metropolis" : "metropolis";
    const Graph graph = build_graph(spec);
    QuadraticModel model{1 + agents % 3, {0.5 + random.uniform()}, {}, random.uniform()};
    model.centers.resize(agents * model.dimension);
    Numbers initial(model.dimension);
    for (double& value : model.centers) value = random.normal();
    for (double& value : initial) value = random.normal();
    const Stepsize stepsize = agents <= 4 ? harmonic_stepsize(2, 5) : constant_stepsize(0.2);

    for (const std::string algorithm : {"edas", "dsgd", "dsgt", "sgd"}) {
      INFO(algorithm, " with ", agents, " agents");
      const auto expected = literal_expectation(algorithm, graph, model, initial, stepsize, rounds);
      const Curve curve =
          curve_of(Setup(graph, model, initial), algorithm, stepsize, every_round(rounds));
      REQUIRE(curve.rounds.size() == expected.size());
      for (Round k = 0; k <= rounds; ++k) {
        CHECK(curve["error"][k] == near(expected[k].error, 1e-10));
        CHECK(curve["consensus"][k] == doctest::Approx(expected[k].consensus).epsilon(1e-12));
      }
    }
  }
}

TEST_CASE("exact curves count iterations, messages and bytes") {
  const Setup exact(build_graph(graph_spec("path", 4)), {3, {1}, Numbers(12), 1}, {2});
  const auto last = [&](std::string_view algorithm) {
    return curve_of(exact, algorithm, paper_stepsize, {0, 10});
  };
  CHECK(curve_of(exact, "edas", paper_stepsize, {0})["error"][0] == near(3 * 2 * 2, 1e-14));
  CHECK(last("edas")["iterations"].back() == 10);
  CHECK(last("edas")["error_se"].back() == 0);
  CHECK(last("edas")["messages"].back() == 60);
  CHECK(last("edas")["bytes"].back() == 60 * 24);
  CHECK(last("dsgd")["bytes"].back() == 60 * 24);
  CHECK(last("dsgt")["messages"].back() == 60);
  CHECK(last("dsgt")["bytes"].back() == 60 * 48);
  CHECK(last("sgd")["iterations"].back() == 10);
  CHECK(last("sgd")["messages"].back() == 0);
  CHECK(last("sgd")["bytes"].back() == 0);
}

TEST_CASE("an exact curve stops at the first recorded round above the threshold") {
  // The error is 4^k, which passes 1e100 at k = 167.
  const Setup exact(build_graph(graph_spec("ring", 4)), {1, {1}, Numbers(4), 0}, {1});
  const Stepsize too_large = constant_stepsize(3);
  const Curve curve = curve_of(exact, "dsgd", too_large, every_round(200));
  CHECK(curve.diverged_round.value_or(0) == 167);
  CHECK(curve.rounds.size() == 167);
  CHECK(curve_of(exact, "dsgd", too_large, {0, 5000}).diverged_round.value_or(0) == 5000);
}

TEST_CASE("exact EDAS diverges where lambda_n is below -1/3, and laziness cures it") {
  GraphSpec spec = graph_spec("grid", 16);
  spec.weights = "metropolis";
  const auto diverges = [&] {
    const Setup exact(build_graph(spec), {1, {1}, Numbers(16), 0.1}, {0});
    return curve_of(exact, "edas", paper_stepsize, {0, 20000}).diverged_round.has_value();
  };
  CHECK(diverges());
  spec.laziness = 0.5;
  CHECK_FALSE(diverges());
}

TEST_CASE("a noiseless exact curve converges without touching denormal numbers") {
  const Setup exact(build_graph(graph_spec("ring", 5)), {1, {1}, {1, 2, 3, 5, 8}, 0}, {0});
  for (const std::string algorithm : {"edas", "dsgt", "sgd"}) {
    std::feclearexcept(FE_UNDERFLOW);
    const Curve curve = curve_of(exact, algorithm, constant_stepsize(0.1), {0, 50000});
    CHECK(std::fetestexcept(FE_UNDERFLOW) == 0);
    CHECK(curve["error"].back() < 1e-28);
  }
}

TEST_CASE("the exact method refuses what it cannot do, with the reason") {
  CaseSpec spec;
  Graph graph = build_graph(graph_spec("ring", 3));
  QuadraticModel model{1, {2, 2, 2}, Numbers(3), 0};
  const QuadraticModel* quadratic = &model;
  bool ideal = true;
  const auto refusal = [&] {
    return test::input_error_of([&] { require_exact_method(spec, graph, quadratic, ideal); });
  };
  REQUIRE(refusal().empty());

  std::string reason;
  SUBCASE("another problem") {
    spec.problem.type = "logistic";
    quadratic = nullptr;
    reason = "\"logistic\"";
  }
  SUBCASE("unequal curvatures") {
    model.curvature[1] = 3;
    reason = "problem.curvature runs from 2 to 3";
  }
  SUBCASE("a faulty network") {
    ideal = false;
    reason = "ideal network";
  }
  SUBCASE("a directed graph") {
    graph = build_graph(graph_spec("directed_ring", 3));
    reason = "directed";
  }
  SUBCASE("too many agents") {
    graph = build_graph(graph_spec("ring", max_exact_agents));
    CHECK(refusal().empty());
    graph = build_graph(graph_spec("ring", max_exact_agents + 1));
    reason = "at most 2500 agents";
  }
  CHECK(refusal().find(reason) != std::string::npos);
  CHECK(refusal().find("monte_carlo") != std::string::npos);
}

}  // namespace
}  // namespace edas
