// Whole runs against answers that were computed independently.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "edas/run.hpp"
#include "support/files.hpp"

namespace edas::test {
namespace {

/// A reference file's last column, by the columns before it.
std::map<std::string, double> reference(const std::string& name) {
  std::istringstream lines(read_bytes(source_path("tests/reference/" + name)));
  std::map<std::string, double> values;
  std::string line;
  std::getline(lines, line);
  while (std::getline(lines, line)) {
    values[line.substr(0, line.rfind(','))] = std::stod(line.substr(line.rfind(',') + 1));
  }
  return values;
}

Results near_sharp(const std::vector<std::string>& settings) {
  return run_json(R"({"rounds": 10000, "record": {"per_decade": 4},
    "graph": {"type": "ring", "nodes": 10}, "problem": {"type": "near_sharp", "noise": 0.1},
    "stepsize": {"type": "diminishing", "scale": 20, "offset": 200},
    "algorithms": ["edas", "dsgd", "dsgt", "sgd"]})",
                  {.settings = settings});
}

}  // namespace

TEST_CASE("sampled curves lie within their standard errors of the expected error") {
  const auto expected = reference("near_sharp_expected_error.csv");
  struct Setting {
    std::string graph;
    int nodes, trials;
  };
  for (const Setting& s :
       {Setting{"ring", 10, 401}, {"ring", 20, 203}, {"grid", 16, 256}, {"grid", 49, 98}}) {
    const Results results =
        near_sharp({"graph.type=" + s.graph, "graph.nodes=" + std::to_string(s.nodes),
                    "trials=" + std::to_string(s.trials)});
    int compared = 0;
    for (const AlgorithmResult& algorithm : results.cases[0].algorithms) {
      for (const ResultRow& row : algorithm.curve) {
        const auto entry = expected.find(s.graph + "," + std::to_string(s.nodes) + "," +
                                         algorithm.label + "," + std::to_string(row.round));
        if (entry == expected.end()) continue;
        ++compared;
        CHECK_MESSAGE(
            std::abs(row.error - entry->second) <= 4 * row.error_se + 1e-8 * entry->second,
            entry->first);
      }
    }
    CHECK(compared == 4 * 7);
  }
}

TEST_CASE("standard errors have the size that theory gives") {
  // Once its bias has gone, SGD's error is a squared Gaussian, whose deviation is sqrt(2) means.
  const double mean = reference("near_sharp_expected_error.csv").at("ring,10,sgd,1000");
  const Results results = near_sharp({"trials=8005", "rounds=1000", R"(algorithms=["sgd"])"});
  const double theory = mean * std::sqrt(2.0 / 8005);
  // The sampled deviation is itself uncertain by sqrt(14 / (4 trials)) = 2.1%.
  CHECK(std::abs(results.cases[0].algorithms[0].curve.back().error_se / theory - 1) < 0.07);
}

TEST_CASE("[data] full-batch MNIST matches the reference" * doctest::skip(!has_test_data())) {
  const Results results = run_json(
      R"({"rounds": 100, "record": {"every": 1},
    "graph": {"type": "ring", "nodes": 20},
    "problem": {"type": "logistic", "partition": "contiguous", "samples_per_agent": 100,
                "batch": "full", "data": {"classes": [1, 2]}},
    "stepsize": {"type": "diminishing", "scale": 6, "offset": 20},
    "algorithms": ["edas", "dsgd", "dsgt", "sgd"]})",
      {.settings = {
           "problem.data.path=" + data_path("mnist/train-images-idx3-ubyte.gz").string(),
           "problem.data.labels=" + data_path("mnist/train-labels-idx1-ubyte.gz").string()}});
  int compared = 0;
  for (const auto& [key, error] : reference("mnist_full_batch_error.csv")) {
    if (error <= 1e-10) continue;
    ++compared;
    const auto& curve = results.cases[0].algorithm(key.substr(0, key.find(','))).curve;
    CHECK(std::abs(curve.at(std::stoul(key.substr(key.find(',') + 1))).error / error - 1) < 1e-5);
  }
  CHECK(compared >= 20);
}

TEST_CASE("[data] a real backbone network learns from a real table" *
          doctest::skip(!has_test_data())) {
  const Results results = run_file(
      source_path("configs/backbone.json"),
      {.settings = {"graph.path=" + data_path("graphml/Abilene.graphml").string(),
                    "problem.data.path=" + data_path("csv/banknote_authentication.csv").string()}});
  CHECK(results.cases[0].agents == 11);
  const std::vector<ResultRow>& edas = results.cases[0].algorithm("edas").curve;
  CHECK(edas.back().error < 1e-3 * edas.front().error);
  CHECK(edas.back().error < 2 * results.cases[0].algorithm("sgd").curve.back().error);
}

}  // namespace edas::test
