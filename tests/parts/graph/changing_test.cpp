// Graphs that change, and the lengths of a file's links.
#include <doctest/doctest.h>

#include <Eigen/Dense>
#include <algorithm>

#include "engine/network/clock.hpp"
#include "parts/graph/spectrum.hpp"
#include "parts/graph/wiring.hpp"
#include "study/experiment/experiment.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

namespace edas::test {
namespace {

CaseSpec case_with(const std::string& graph, const std::string& latency = "0",
                   const std::filesystem::path& folder = ".") {
  return parse_experiment(
             R"({"seconds": 1, "problem": {"type": "quadratic"}, "stepsize": 1, "algorithms": ["sgp"], "graph": )" +
                 graph + R"(, "clock": {"compute": 1, "latency": )" + latency + "}}",
             "e.json", folder)
      .cases.at(0)
      .spec;
}

Graph graph_with(const std::string& graph) { return build_graph(case_with(graph).graph); }

double gap_of(const std::string& graph) {
  return find_spectrum(case_with(graph).graph, graph_with(graph), SpectrumEffort::needed)
      .spectral_gap.value_or(NAN);
}

Eigen::MatrixXd w_of(std::span<const Wiring::Link> links, Eigen::Index n) {
  Eigen::MatrixXd w = Eigen::MatrixXd::Identity(n, n);
  for (const Wiring::Link& link : links) {
    w(link.receiver, link.sender) = link.weight;
    w(link.receiver, link.receiver) -= link.weight;
  }
  return w;
}

double second_eigenvalue(const Eigen::MatrixXd& symmetric) {
  return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(symmetric)
      .eigenvalues()[symmetric.rows() - 2];
}

/// Of the links from agent 0 to 1, and from 2 to 1.
std::array<double, 2> latencies_in(const std::string& file, const std::string& latency) {
  const TempFolder folder;
  folder.write("g", file);
  const CaseSpec spec = case_with(R"({"type": "file", "path": "g"})", latency, folder.path());
  const Graph graph = build_graph(spec.graph);
  const Clock clock(spec.clock.value(), spec.network, graph);
  return {clock.latency(graph.link(0, 1)).mean(), clock.latency(graph.link(2, 1)).mean()};
}

}  // namespace

TEST_CASE("a random matching is maximal, and is the greedy one of a random order of the edges") {
  const Graph dense = graph_with(
      R"({"type": "erdos_renyi", "nodes": 31, "probability": 0.5, "sample": "matching"})");
  const WiringPlan plan(dense, 3);
  for (Round k = 0; k < 50; ++k) {
    const Wiring wiring = plan.draw(2, k);
    for (const Wiring::Link& link : plan.whole().links()) {
      REQUIRE(wiring.into(link.sender).size() + wiring.into(link.receiver).size() > 0);
    }
    for (const Wiring::Link& link : wiring.links()) {
      REQUIRE(wiring.into(link.sender).size() == 1);
      REQUIRE(wiring.into(link.sender)[0].sender == link.receiver);
      REQUIRE(link.weight == 0.5);
    }
  }
  // On a path of four, the middle edge is taken when it comes first.
  const Graph path = graph_with(R"({"type": "path", "nodes": 4, "sample": "matching"})");
  CHECK(path.presence[path.link(1, 2)] == doctest::Approx(1.0 / 3).epsilon(0.005));
  CHECK(path.presence[path.link(3, 2)] == doctest::Approx(2.0 / 3).epsilon(0.005));
}

TEST_CASE("sampled links come both ways, at their rate, and afresh in each trial and iteration") {
  const Graph graph = graph_with(
      R"({"type": "complete", "nodes": 40, "sample": {"type": "links", "probability": 0.3}})");
  const WiringPlan plan(graph, 1);
  const auto present = [&](std::uint32_t trial, Round k) {
    Eigen::MatrixXd links = (w_of(plan.draw(trial, k).links(), 40).array() > 0).cast<double>();
    links.diagonal().setZero();
    return links;
  };
  const Eigen::MatrixXd first = present(0, 0);
  CHECK(first == first.transpose());
  CHECK(first.sum() / 1560 == doctest::Approx(0.3).epsilon(0.04));
  CHECK(first.cwiseProduct(present(0, 1)).sum() / 1560 == doctest::Approx(0.09).epsilon(0.03));
  CHECK(first.cwiseProduct(present(1, 0)).sum() / 1560 == doctest::Approx(0.09).epsilon(0.03));
}

TEST_CASE("the spectral gap of a changing graph is that of its product, or its expected square") {
  CHECK(gap_of(R"({"type": "one_peer", "nodes": 16})") == 1);
  // A perfect matching of n agents leaves (n - 2) / (2 n - 2) of the disagreement.
  CHECK(gap_of(R"({"type": "complete", "nodes": 6, "sample": "matching"})") ==
        doctest::Approx(0.6).epsilon(0.005));

  for (
      const std::string graph :
      {R"({"type": "one_peer", "nodes": 11, "laziness": 0.2})",
       R"({"type": "sequence", "graphs": [{"type": "path", "nodes": 11}, {"type": "star", "nodes": 11},
                                      {"type": "edges", "edges": [[3, 7], [7, 9]]}]})"}) {
    const Graph built = graph_with(graph);
    const WiringPlan plan(built, 1);
    Eigen::MatrixXd product = Eigen::MatrixXd::Identity(11, 11);
    for (Round k = 0; k < std::ssize(built.phases); ++k)
      product = w_of(plan.at(k).links(), 11) * product;
    CHECK(gap_of(graph) ==
          doctest::Approx(1 - std::sqrt(second_eigenvalue(product.transpose() * product)))
              .epsilon(1e-12));
  }

  const std::string sampled =
      R"({"type": "barbell", "nodes": 6, "sample": {"type": "links", "probability": 0.3}})";
  const Graph barbell = graph_with(sampled);
  const WiringPlan plan(barbell, 1);
  Eigen::MatrixXd expected = Eigen::MatrixXd::Zero(6, 6);
  for (unsigned subset = 0; subset < 1U << barbell.edges; ++subset) {
    std::vector<Wiring::Link> links;
    double chance = 1;
    for (unsigned edge = 0; const Wiring::Link& link : plan.whole().links()) {
      if (link.sender > link.receiver) continue;
      const bool present = (subset >> edge++ & 1) != 0;
      chance *= present ? 0.3 : 0.7;
      if (present) links.insert(links.end(), {link, {0, link.receiver, link.sender, link.weight}});
    }
    expected += chance * w_of(links, 6) * w_of(links, 6);
  }
  CHECK(gap_of(sampled) == doctest::Approx(1 - second_eigenvalue(expected)).epsilon(1e-12));
}

TEST_CASE("the files of a sequence are matched by their nodes' names") {
  const TempFolder folder;
  folder.write("a.csv", "source,target\nOslo,Rome\n");
  folder.write("b.csv", "source,target\nBern,Rome\n");
  const Graph graph = build_graph(
      case_with(
          R"({"type": "sequence", "graphs": [{"type": "file", "path": "a.csv"}, {"type": "file", "path": "b.csv"}]})",
          "0", folder.path())
          .graph);
  CHECK(graph.names == std::vector<std::string>{"Oslo", "Rome", "Bern"});
  CHECK(graph.phases[1].sender == std::vector<std::uint32_t>{2, 1});
  CHECK(graph.presence == std::vector{0.5, 0.5, 0.5, 0.5});
}

TEST_CASE("trees, barbells and small worlds have the edges of their definitions") {
  using Senders = std::vector<std::uint32_t>;
  CHECK(graph_with(R"({"type": "binary_tree", "nodes": 6})").sender ==
        Senders{1, 2, 0, 3, 4, 0, 5, 1, 1, 2});
  CHECK(graph_with(R"({"type": "barbell", "nodes": 6})").sender ==
        Senders{1, 2, 0, 2, 0, 1, 3, 2, 4, 5, 3, 5, 3, 4});
  CHECK(graph_with(R"({"type": "barbell", "nodes": 5})").sender == Senders{1, 0, 2, 1, 3, 2, 4, 3});
  const auto small_world = [](int nodes, int degree, double probability) {
    return graph_with(
        fmt::format(R"({{"type": "small_world", "nodes": {}, "degree": {}, "probability": {}}})",
                    nodes, degree, probability));
  };
  CHECK(std::ranges::equal(small_world(9, 4, 0).senders_to(1), Senders{0, 2, 3, 8}));
  CHECK(small_world(5, 4, 1).edges == 10);
  const Graph moved = small_world(1000, 6, 0.2);
  CHECK(moved.edges == 3000);
  double far = 0;
  for (std::uint32_t agent = 0; agent < 1000; ++agent) {
    for (const std::uint32_t other : moved.senders_to(agent))
      far += (agent + 1003 - other) % 1000 > 6 ? 1 : 0;
  }
  CHECK(far / 6000 == doctest::Approx(0.2).epsilon(0.02));
}

TEST_CASE("mistakes in a changing graph are refused with the cure") {
  const std::vector<std::pair<std::string, const char*>> mistakes{
      {R"({"type": "sequence", "graphs": [{"type": "edges", "edges": [[0,1]]}, {"type": "edges", "edges": [[2,3]]}]})",
       "the union of these graphs is not connected"},
      {R"({"type": "sequence", "graphs": [{"type": "ring", "nodes": 4}, {"type": "ring", "nodes": 5}]})",
       "graph.graphs.0: it has 4 agents, but graph.graphs.1 has 5"},
      {R"({"type": "sequence", "graphs": [{"type": "hypercube", "nodes": 3}]})",
       "graph.graphs.0.nodes: a hypercube"},
      {R"({"type": "sequence", "graphs": [{"type": "one_peer", "nodes": 4}]})", "not a known type"},
      {R"({"type": "one_peer", "nodes": 4, "sample": "matching"})", "changes its links already"},
      {R"({"type": "directed_ring", "nodes": 4, "sample": "matching"})", "the graph is directed"},
      {R"({"type": "ring", "nodes": 4, "sample": "links"})",
       "graph.sample.probability: this key is missing"},
      {R"({"type": "small_world", "nodes": 9, "degree": 3, "probability": 0})",
       "Use an even degree"}};
  for (const auto& mistake : mistakes)
    CHECK(input_error_of([&] { graph_with(mistake.first); }) == Mentions(mistake.second));
}

TEST_CASE("latency comes from an attribute of the edges in every format that has them") {
  const std::string by_name = R"({"type": "attribute", "name": "km", "scale": 0.5})";
  for (
      const char* file :
      {"source,target,kind,km\n2,1,x,7\n0,1,y,3\n1,0,z,30\n",
       "0 1 {'note': 'km: 9, or so', 'km': 3.0}\n2 1 {'sub': {'km': 1}, 'km': np.float64(7.0)}\n",
       R"({"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1, "km": 3}, {"source": 1, "target": 2, "km": "7"}]})",
       R"([[0, 1, {"km": 3}], [1, 2, {"km": 7}]])",
       ("graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ km 3 source 0 target 1 ] edge [ "
        "source 1 target 2 km 7e0 ] ]"),
       R"(<graphml><key id="d" for="edge" attr.name="km"><default>7</default></key><graph><node id="0"/><node id="1"/><node id="2"/>
           <edge source="0" target="1"><data key="d">3</data></edge><edge source="1" target="2"/></graph></graphml>)"}) {
    CAPTURE(file);
    CHECK(latencies_in(file, by_name) == std::array{1.5, 3.5});
  }
  CHECK(latencies_in("0 1 2.5\n1 2 0.5\n", R"({"type": "attribute", "name": "weight"})") ==
        std::array{2.5, 0.5});

  const auto error_in = [&](const std::string& file) {
    return input_error_of([&] { latencies_in(file, by_name); });
  };
  CHECK(error_in("source,target,dist\n0,1,3\n1,2,7\n") ==
        Mentions(R"(called "km". Choose among "dist")"));
  CHECK(error_in("source,target,km\n0,1,3\n1,2,\n") ==
        Mentions(R"(no length for the link from "2" to "1")"));
  CHECK(error_in("source,target,km\n0,1,3\n1,2,-7\n") == Mentions("a negative length"));
  CHECK(
      error_in(
          R"(<graphml><key id="d" for="edge" attr.name="km"><default>7</default></key><graph><node id="0"/><node id="1"/><node id="2"/>
      <edge source="0" target="1"><data key="d">far</data></edge><edge source="1" target="2"/></graph></graphml>)") ==
      Mentions("no length"));
}

TEST_CASE("geographic latency is the great circle at 200 km a millisecond") {
  const std::string geographic = R"({"type": "geographic"})";
  const auto file = [](const std::string& third) {
    return "graph [ node [ id 0 Latitude 0 Longitude 179 graphics [ x 5 y 900 ] ] node [ id 1 "
           "Latitude 0 Longitude -179 ] node [ id 2 " +
           third + " ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]";
  };
  const auto [across_date_line, to_pole] = latencies_in(file("lat 90 lon 12"), geographic);
  constexpr double seconds_per_degree = 111.195 / 200e3;
  CHECK(across_date_line / seconds_per_degree == doctest::Approx(2));
  CHECK(to_pole / seconds_per_degree == doctest::Approx(90));
  CHECK(input_error_of([&] { latencies_in(file(""), geographic); }) ==
        Mentions(R"({"link": [2, 1], "latency": SECONDS})"));
  const std::string layout =
      R"({"nodes": [{"id": 0, "pos": [0.1, 0.9]}, {"id": 1, "pos": [-1, 0]}], "edges": [[0, 1]]})";
  CHECK(input_error_of([&] { latencies_in(layout, geographic); }) ==
        Mentions("no latitude and longitude"));
}

TEST_CASE("[data] the distances between GEANT's nodes are those that SNDlib gives its edges" *
          doctest::skip(!has_test_data())) {
  const std::string graph = R"({"type": "file", "path": "json/sndlib_geant.json"})";
  const Graph by_place =
      build_graph(case_with(graph, R"({"type": "geographic"})", data_path("")).graph);
  const Graph by_edge = build_graph(
      case_with(graph, R"({"type": "attribute", "name": "dist"})", data_path("")).graph);
  REQUIRE(by_edge.length.size() == 72);
  for (std::size_t link = 0; link < 72; ++link)
    CHECK(by_place.length[link] == doctest::Approx(by_edge.length[link]).epsilon(0.005));
}

}  // namespace edas::test
