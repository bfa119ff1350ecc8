#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "edas/edas.hpp"
#include "support/files.hpp"

namespace edas {
namespace {

using doctest::Approx;
using doctest::Contains;
using Json = nlohmann::ordered_json;
using Settings = std::vector<std::string>;

constexpr const char* ring = R"({
  "trials": 5, "rounds": 300,
  "graph": {"type": "ring", "nodes": 10},
  "problem": {"type": "near_sharp", "noise": 0.1},
  "stepsize": {"type": "diminishing", "scale": 20, "offset": 200},
  "algorithms": ["edas", "sgd"]})";

Results run(const Settings& settings, std::size_t threads = 1) {
  return run_json(ring, {.settings = settings, .threads = threads});
}

Json summary_of(const Settings& settings) { return Json::parse(run(settings).summary_json); }

doctest::String refusal(const Settings& settings) {
  return test::input_error_of([&] { run(settings); }).c_str();
}

std::vector<double> numbers(const CaseResult& result) {
  std::vector<double> all;
  for (const AlgorithmResult& algorithm : result.algorithms) {
    for (const ResultRow& row : algorithm.curve) {
      all.insert(all.end(), {row.error, std::isnan(row.error_se) ? -1 : row.error_se, row.consensus,
                             row.iterations, row.messages, row.bytes});
    }
  }
  return all;
}

TEST_CASE("results are the same on 1, 2 and 7 threads, for many trials and for one large one") {
  for (const Settings& settings :
       {Settings{"trials=333"}, Settings{"trials=1", "rounds=20", "graph.nodes=100000",
                                         R"(problem={"type": "quadratic"})"}}) {
    const std::vector<double> expected = numbers(run(settings, 1).cases[0]);
    CHECK(numbers(run(settings, 2).cases[0]) == expected);
    CHECK(numbers(run(settings, 7).cases[0]) == expected);
  }
}

TEST_CASE("a case of a sweep gives the numbers of the same experiment alone") {
  const Results sweep =
      run({R"(sweep={"graph.nodes": [4, 9], "seed": [1, 2], "problem.noise": [0.1, 1]})"}, 3);
  REQUIRE(sweep.cases.size() == 8);
  CHECK(sweep.cases[1].parameters.at("problem.noise") == "1");
  for (const CaseResult& swept : sweep.cases) {
    Settings settings;
    for (const auto& [key, value] : swept.parameters) {
      settings.push_back(fmt::format("{}={}", key, value));
    }
    CHECK(numbers(run(settings).cases[0]) == numbers(swept));
  }
}

TEST_CASE("the experiment in the summary runs to the same results") {
  const Results first = run({R"(sweep={"graph.nodes": [4, 9]})", "network.loss=0.1"});
  const Results again = run_json(Json::parse(first.summary_json)["experiment"].dump());
  CHECK(numbers(again.cases.at(1)) == numbers(first.cases.at(1)));
}

TEST_CASE("exact curves give the reference transient times, and the fit through them") {
  const Json summary = summary_of({"method=exact", "record={\"every\": 1}",
                                   R"(sweep={"graph.nodes,rounds": [[10, 1000], [20, 8000]]})"});
  const Json& edas = summary["cases"][1]["algorithms"]["edas"];
  CHECK(summary["cases"][0]["algorithms"]["edas"]["transient_time"] == 871);
  CHECK(edas["transient_time"] == 7613);
  CHECK(edas["final_error_se"] == 0);
  CHECK(summary["timing"]["updates_per_second"].is_null());

  REQUIRE(summary["fits"].size() == 1);
  const Json& fit = summary["fits"][0];
  CHECK(fit["cases"] == Json::array({0, 1}));
  CHECK(fit["parameters"] == Json::object());
  CHECK(fit["exponent"].get<double>() ==
        Approx(std::log((7613 / 20.0) / (871 / 10.0)) / std::log(0.0954915028 / 0.0244717419)));
  CHECK(fit["exponent_se"].is_null());

  // With a Hessian of mu I, SGD's error tends to the bound.
  const Json& sgd = summary["cases"][1]["algorithms"]["sgd"];
  CHECK(sgd["final_error"].get<double>() * 8200 / sgd["asymptote"].get<double>() ==
        Approx(1).epsilon(0.01));
}

TEST_CASE("a fit takes the cases that differ only in size") {
  const Json fits = summary_of({"method=exact", "rounds=9000", R"(sweep={
      "graph.type,graph.nodes": [["ring", 8], ["ring", 12], ["grid", 9], ["grid", 16]],
      "problem.noise": [0.1, 0.2]})"})["fits"];
  REQUIRE(fits.size() == 4);
  CHECK(fits[1]["cases"] == Json::array({1, 3}));
  CHECK(fits[1]["parameters"] == Json::parse(R"({"graph.type": "ring", "problem.noise": 0.2})"));
  CHECK(fits[2]["cases"] == Json::array({4, 6}));
  CHECK(summary_of({"method=exact", "rounds=9000", R"(sweep={"graph.laziness": [0, 0.2]})"})["fits"]
            .empty());
}

TEST_CASE("sampled curves lie within their standard errors of the exact ones") {
  const Settings common{"rounds=2000", "record={\"every\": 100}",
                        R"(algorithms=["edas", "dsgd", "dsgt", "sgd"])"};
  const auto with = [&](const char* setting) {
    Settings settings = common;
    settings.emplace_back(setting);
    return run(settings, 2).cases[0];
  };
  const CaseResult exact = with("method=exact");
  for (const AlgorithmResult& sampled : with("trials=203").algorithms) {
    for (std::size_t row = 1; row < sampled.curve.size(); ++row) {
      const ResultRow& expected = exact.algorithm(sampled.label).curve[row];
      CHECK(std::abs(sampled.curve[row].error - expected.error) < 4 * sampled.curve[row].error_se);
      CHECK(sampled.curve[row].bytes == expected.bytes);
    }
  }
}

TEST_CASE("divergence is a result, and the other algorithms finish") {
  const Results results = run({R"(algorithms=["sgd", {"type": "edas", "label": "bold",
      "stepsize": {"type": "constant", "value": 50}}])"});
  const AlgorithmResult& bold = results.cases[0].algorithm("bold");
  REQUIRE(bold.diverged_round);
  CHECK(bold.curve.back().round < *bold.diverged_round);
  CHECK(results.cases[0].algorithm("sgd").curve.back().round == 300);
  CHECK(doctest::String(results.warnings.back().c_str()) == Contains("bold diverged at round"));
  CHECK_THROWS_AS(results.cases[0].algorithm("edas"), std::out_of_range);

  const Json entry = Json::parse(results.summary_json)["cases"][0]["algorithms"]["bold"];
  CHECK(entry["status"] == "diverged");
  CHECK(entry["diverged_round"] == *bold.diverged_round);
  CHECK(entry["final_error"].is_null());
  CHECK(run({"initial=1e200"}).cases[0].algorithm("edas").diverged_round == 0);
}

TEST_CASE("a fit leaves out the sizes whose transient time is only known to be at most 101") {
  const Json summary =
      summary_of({"method=exact", "rounds=20000", R"(problem={"type": "near_sharp"})",
                  R"(stepsize={"type": "diminishing", "scale": 20, "offset": 200})",
                  R"(sweep={"graph.nodes": [2, 10, 20]})"});
  CHECK(summary["cases"][0]["algorithms"]["edas"]["transient_time"] < 105);
  CHECK(summary["fits"][0]["cases"] == Json::parse("[1, 2]"));
}

TEST_CASE("the summary describes the graph, the problem and the speed") {
  const Json summary = summary_of({"graph.nodes=4", "name=Square"});
  CHECK(summary["name"] == "Square");
  const Json& graph = summary["cases"][0]["graph"];
  CHECK(graph["edge_list"] == Json::parse("[[0, 1], [1, 2], [0, 3], [2, 3]]"));
  CHECK(graph["lambda_2"].get<double>() == Approx(0.5));
  CHECK(summary["cases"][0]["problem"]["mu"] == 2);
  CHECK(summary["timing"]["updates_per_second"].get<double>() *
            summary["timing"]["simulation_seconds"].get<double>() ==
        Approx(4 * 5 * 300 * 2));
  CHECK_FALSE(
      summary_of({"graph.nodes=201", "rounds=1"})["cases"][0]["graph"].contains("edge_list"));
}

TEST_CASE("a warning that several cases share is given once, with their numbers") {
  const Results results = run({R"(graph={"type": "grid", "nodes": 16})", "rounds=1",
                               R"(sweep={"graph.weights": ["lazy_metropolis", "metropolis"],
                                         "seed": [1, 2, 3]})"});
  REQUIRE(results.warnings.size() == 1);
  CHECK(results.warnings[0].starts_with("cases 3-5: "));
}

TEST_CASE("mistakes that show only in building name the file, the case, the key and the cure") {
  CHECK(refusal({"initial=[1, 2]", R"(sweep={"problem.dimension": [2, 3]})"}) ==
        Contains("initial"));
  CHECK(refusal({R"(network.links=[{"link": [0, 3], "loss": 0.1}])",
                 R"(sweep={"graph.nodes": [4, 5]})"}) ==
        Contains("experiment: case 1 (graph.nodes=5): network.links"));
  const doctest::String directed = refusal({"graph.type=directed_ring"});
  CHECK(directed == Contains("experiment: algorithms: \"edas\" needs a symmetric W"));
  CHECK(directed == Contains("push_pull"));
  CHECK(refusal({"method=exact", "network.delay=1"}) == Contains("network"));
}

TEST_CASE("what cannot fit in memory is refused before it is built") {
  CHECK(refusal({"graph.type=complete", "graph.nodes=50000000"}) == Contains("graph"));
  CHECK(refusal({"graph.nodes=1000000", "problem.dimension=10000000"}) == Contains("dimension"));
  CHECK(refusal({"rounds=2000000000", "record={\"every\": 1}", "trials=64"}) ==
        Contains("record.every"));
  CHECK(refusal({"graph.nodes=1000000", "problem.dimension=10", "network.policy=stale",
                 "network.delay=1000000"}) == Contains("network.delay"));
}

TEST_CASE("an error in a worker reaches the caller") {
  struct Faulty : Algorithm {
    void send(Agent& /*agent*/) const override { throw std::domain_error("faulty rule"); }
    void receive(Agent& /*agent*/) const override {}
  };
  register_algorithm<Faulty>({.name = "faulty", .message = {{}}});
  CHECK_THROWS_WITH(run({R"(algorithms=["sgd", "faulty"])", "trials=300"}, 3), "faulty rule");
}

}  // namespace
}  // namespace edas
