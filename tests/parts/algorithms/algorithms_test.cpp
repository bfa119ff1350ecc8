#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "parts/algorithms/catalogue.hpp"
#include "parts/algorithms/compressor.hpp"
#include "parts/algorithms/dense.hpp"
#include "support/files.hpp"

namespace edas::test {
namespace {

std::string only(const std::string& algorithm) { return "algorithms=[\"" + algorithm + "\"]"; }

/// Compares the iterates, and the error and consensus that were recorded, in a batch's last trial.
void check_against_dense(const Rig& rig, Batch batch) {
  const Round iterations = rig.spec.rounds / exchanges_of(rig.scenario.info.message);
  RoundLoop loop(rig.scenario, batch);
  loop.advance(never, false);
  const std::size_t lane = batch.trials - 1;
  const std::vector<double> dense = dense_iterates(rig, batch.first_trial + lane, iterations);
  std::vector<double> found =
      iterates(loop, rig.scenario.info.centralised ? 1 : rig.agents(), lane);
  const std::size_t p = rig.setting.dimension;
  while (found.size() < dense.size()) found.push_back(found[found.size() - p]);
  CHECK(distance(found, dense) < 1e-11);

  const auto n = static_cast<double>(rig.agents());
  std::vector<double> mean(p);
  for (std::size_t i = 0; i < dense.size(); ++i) mean[i % p] += dense[i] / n;
  double error = 0;
  double consensus = 0;
  for (std::size_t i = 0; i < dense.size(); ++i) {
    error += std::pow(dense[i] - rig.scenario.optimum[i % p], 2) / n;
    consensus += std::pow(dense[i] - mean[i % p], 2) / n;
  }
  const BatchRecord record = loop.take_record();
  CHECK(distance({record.errors().back()}, {error}) < 1e-10);
  if (batch.trials == 1) CHECK(distance({record["consensus"].back()}, {consensus}) < 1e-10);
  CHECK(record["iterations"].back() == batch.trials * iterations);
}

Compressor compressor(const std::string& kind, const std::string& key, double value,
                      std::size_t p) {
  return {Options{{{"compressor", kind}, {key, value}}}, p};
}

}  // namespace

TEST_CASE("every algorithm follows its dense recurrence, with and without noise") {
  for (const AlgorithmEntry& entry : algorithms_with_recurrences()) {
    for (const bool directed : {false, true}) {
      if (directed && !accepts_directed_graph(entry)) continue;
      for (const std::size_t p : {1, 3, 21}) {
        for (const char* noise : {"problem.noise=0", "problem.noise=0.2"}) {
          INFO(entry.name, " directed ", directed, " dimension ", p, " ", std::string(noise));
          const Rig rig(uneven_setting(p, directed) +
                        std::vector<std::string>{only(entry.name), noise});
          for_each_simd([&] {
            check_against_dense(rig, {7, 1, 1});
            if (p < wide_dimension) check_against_dense(rig, {16, 13, 16});
          });
        }
      }
    }
  }
}

TEST_CASE("graphs of one agent, and of many groups and blocks, follow the recurrences too") {
  for (const char* graph :
       {R"(graph={"type": "ring", "nodes": 1})", R"(graph={"type": "ring", "nodes": 2})",
        R"(graph={"type": "grid", "rows": 9, "cols": 23})",
        R"(graph={"type": "star", "nodes": 70})",
        R"(graph={"type": "erdos_renyi", "nodes": 150, "probability": 0.06})"}) {
    for (const char* algorithm : {"edas", "sgd", "push_pull"}) {
      for (const std::size_t p : {1, 7, 130}) {
        INFO(std::string(graph), " ", std::string(algorithm), " dimension ", p);
        const Rig rig(
            {graph, only(algorithm), "rounds=3", "problem.dimension=" + std::to_string(p)});
        for_each_simd([&] { check_against_dense(rig, {0, 1, 1}); });
        if (p < wide_dimension) check_against_dense(rig, {0, 16, 16});
      }
    }
  }
}

TEST_CASE("each stepsize type gives the steps that it names") {
  // One agent with curvature 2 and no noise: x - center shrinks by 1 - 2 alpha a round.
  const auto error_after_two = [](const std::string& stepsize) {
    return Rig({"graph.nodes=1", "problem.noise=0", "problem.curvature=2", "problem.centers=[1]",
                "rounds=2", "stepsize=" + stepsize})
        .run({})
        .errors()
        .back();
  };
  CHECK(error_after_two(R"({"type": "constant", "value": 0.1})") ==
        doctest::Approx(std::pow(0.8, 4)));
  CHECK(error_after_two(R"({"type": "diminishing", "scale": 1, "offset": 4})") ==
        doctest::Approx(std::pow(0.5 * 0.6, 2)));
  CHECK(error_after_two(R"({"type": "theory", "theta": 6, "m": 9})") ==
        doctest::Approx(std::pow(3.0 / 9 * 0.4, 2)));
}

TEST_CASE(
    "without noise the exact methods reach x* at a constant stepsize, and the rest keep a bias") {
  const auto final_error = [](const std::string& algorithm) {
    return Rig(uneven_setting(2) +
               std::vector<std::string>{only(algorithm), "problem.noise=0", "rounds=6000",
                                        "record.every=6000",
                                        R"(stepsize={"type": "constant", "value": 0.02})"})
        .run({})
        .errors()
        .back();
  };
  for (const std::string exact : {"edas",     "edas_robust", "exact_diffusion",
                                  "nids",     "d2",          "extra",
                                  "dsgt",     "saddopt",     "push_pull",
                                  "dsmt",     "sgd",         "diging",
                                  "aug_dgm",  "push_diging", "led",
                                  "k_gt",     "cedas",       "dlm",
                                  "pg_extra", "asy_sonata"}) {
    CHECK_MESSAGE(final_error(exact) < 1e-20, exact);
  }
  for (const std::string biased : {"dsgd", "diffusion", "dgd", "dpsgd", "sgp", "choco",
                                   "dsgd_momentum", "qg_momentum", "local_dsgd"}) {
    CHECK_MESSAGE(final_error(biased) > 1e-4, biased);
    CHECK_MESSAGE(final_error(biased) < 1, biased);
  }
}

TEST_CASE("cedas is stable by default when it sends a tenth of each vector") {
  const auto run = [](const std::string& keys) {
    return Rig({R"(algorithms=[{"type": "cedas")" + keys + "}]", "problem.dimension=10",
                "stepsize=0.002", "rounds=8000", "record.every=8000"})
        .run({})
        .errors();
  };
  CHECK(run("").at(1) < 1e-3);
  CHECK(run(R"(, "gamma": 0.02)").at(1) > 1);
}

TEST_CASE("the methods that their papers call equal are equal") {
  const auto errors = [](const std::string& algorithm) {
    return Rig(uneven_setting(3) +
               std::vector<std::string>{"algorithms=[" + algorithm + "]", "stepsize=0.05"})
        .run({})
        .errors();
  };
  for (const auto& pair : std::vector<std::pair<std::string, std::string>>{
           {R"({"type": "led", "local_steps": 1})", R"("edas")"},
           {R"({"type": "local_dsgd", "local_steps": 1})", R"("dsgd")"},
           {R"({"type": "cedas", "k": 3, "gamma": 1})", R"("nids")"},
           {R"({"type": "qg_momentum", "momentum": 0})", R"("dsgd")"},
           {R"("pg_extra")", R"("extra")"}}) {
    CHECK_MESSAGE(distance(errors(pair.first), errors(pair.second)) < 1e-12, pair.first);
  }
  CHECK(distance(errors(R"("nids")"), errors(R"("exact_diffusion")")) > 1e-3);
}

TEST_CASE("sgd with momentum is the heavy-ball method") {
  const Rig rig({R"(algorithms=[{"type": "sgd", "momentum": 0.7}])", "problem.dimension=3"});
  check_against_dense(rig, {0, 5, 16});
}

TEST_CASE("asy_sonata reaches x* on a directed graph under delay, loss and sleep") {
  const Rig rig(
      uneven_setting(2, true) +
      std::vector<std::string>{
          only("asy_sonata"), "problem.noise=0", "rounds=20000", "record.every=20000",
          "stepsize=0.02",
          R"(network={"policy": "stale", "delay": {"type": "uniform", "min": 0, "max": 3}, "loss": 0.2, "activity": 0.7})"});
  CHECK(rig.run({}).errors().back() < 1e-20);
}

TEST_CASE("messages and bytes count what each method sends") {
  // 14 links, 21 coordinates, 4 rounds.
  const std::vector<std::pair<std::string, double>> bytes_a_message{
      {"\"edas\"", 168},
      {"\"dsgt\"", 336},
      {"\"sgp\"", 176},
      {"\"saddopt\"", 344},
      {"\"dsmt\"", 168},
      {R"({"type": "choco", "k": 3})", 24 + 2},
      {R"({"type": "choco", "compressor": "random_k", "k": 3})", 24},
      {R"({"type": "choco", "compressor": "qsgd", "levels": 3})", 8 + 8},
      {R"({"type": "cedas", "k": 3})", 24},
      {"\"push_diging\"", 344},
      {"\"dlm\"", 168},
      {"\"asy_sonata\"", 336}};
  for (const auto& [algorithm, bytes] : bytes_a_message) {
    const BatchRecord record =
        Rig(uneven_setting(21) +
            std::vector<std::string>{"algorithms=[" + algorithm + "]", "rounds=4"})
            .run({});
    CHECK(record["messages"] == std::vector<double>{0, 14, 28, 42, 56});
    CHECK(record["bytes"].back() == 56 * bytes);
  }
  CHECK(Rig({only("sgd")}).run({})["messages"].back() == 0);
}

TEST_CASE("top-k keeps the entries of largest magnitude, and the first of equals") {
  Random random(1, 0);
  std::vector<double> values{1, -7, 3, 0.5, -3, 6};
  compressor("top_k", "k", 3, 6)(values, random);
  CHECK(values == std::vector<double>{0, -7, 3, 0, 0, 6});
  CHECK(input_error_of([] { compressor("top_k", "k", 7, 6); }).find("from 1 to 6") !=
        std::string::npos);
  CHECK(input_error_of([] { compressor("qsgd", "k", 2, 6); }).find("Remove it") !=
        std::string::npos);
}

TEST_CASE("random-k and QSGD are unbiased up to their quality, and contract") {
  const std::vector<double> original{1, -7, 3, 0.5, -3, 6, 2, -0.1};
  constexpr double squared_norm = 108.26;
  constexpr int draws = 40000;
  for (const Compressor& q :
       {compressor("random_k", "k", 2, 8), compressor("qsgd", "levels", 2, 8)}) {
    Random random(2, 0);
    std::vector<double> mean(8);
    double residual = 0;
    for (int draw = 0; draw < draws; ++draw) {
      std::vector<double> values = original;
      q(values, random);
      for (std::size_t j = 0; j < 8; ++j) {
        mean[j] += values[j] / draws / q.quality();
        residual += std::pow(values[j] - original[j], 2) / draws;
      }
    }
    CHECK(distance(mean, original) < 0.03);
    CHECK(residual < 1.01 * (1 - q.quality()) * squared_norm);
  }
}

TEST_CASE("choco converges with every compressor") {
  for (const std::string kind : {"top_k", "random_k", "qsgd"}) {
    const BatchRecord record =
        Rig(uneven_setting(20) +
            std::vector<std::string>{
                R"(algorithms=[{"type": "choco", "compressor": ")" + kind + "\"}]", "rounds=8000",
                "record.every=8000"})
            .run({});
    CHECK_MESSAGE(record.errors().back() < 0.01 * record.errors().front(), kind);
  }
}

}  // namespace edas::test
