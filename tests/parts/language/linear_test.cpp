// Exact curves and stable stepsizes of linear recurrences.
#include <doctest/doctest.h>

#include "engine/exact/exact.hpp"
#include "engine/exact/stability.hpp"
#include "parts/language/random_program.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"

namespace edas::test {
namespace {

BatchRecord exact_record(const Rig& rig) {
  require_linear(rig.scenario, "it");
  return ExactCurves(rig.graph(), *rig.problem.quadratic, rig.scenario.initial)
      .record(rig.scenario);
}

TEST_CASE("exact curves of random linear programs equal the sum of their responses to each noise") {
  using Rows = RandomProgram::Rows;
  constexpr std::size_t p = 2;
  for (std::uint64_t seed = 1; seed <= 120; ++seed) {
    const RandomProgram program(seed, false, true);
    INFO(seed, " ", written(program.text()));
    const Rig rig({written(program.text()), "rounds=4", R"(graph={"type": "path", "nodes": 3})",
                   "problem.dimension=2", "problem.curvature=1.3", "problem.noise=0.7",
                   "initial=[0.4, -1]"});
    const std::vector<double>& centers = rig.problem.quadratic->centers;
    const Round iterations = 4 / exchanges_of(rig.scenario.info.message);
    const auto last_x = [&](Round noisy_sample, std::size_t noisy_number) {
      return program
          .interpret(rig, iterations,
                     [&](const Rows& at, Round sample) {
                       Rows g = 1.3 * (at - Rows(centers.data(), centers.size()));
                       if (sample == noisy_sample) g[noisy_number] += 0.7;
                       return g;
                     })
          .back();
    };
    const Rows mean = last_x(-1, 0);
    double error = 0;
    for (std::size_t i = 0; i < mean.size(); ++i) {
      error += std::pow(mean[i] - rig.scenario.optimum[i % p], 2) / 3;
      for (Round sample = 0; sample <= 4 * iterations; ++sample)
        error += pow(last_x(sample, i) - mean, 2.0).sum() / 3;
    }
    CHECK(distance({exact_record(rig).errors().back()}, {error}) < 1e-9);
  }
}

TEST_CASE(
    "on a ring without noise every built-in method's exact curve is its run, counts included") {
  for (const AlgorithmEntry& entry : algorithms_with_recurrences()) {
    CAPTURE(entry.name);
    const Rig rig({named(entry.name), "problem.noise=0", "rounds=31", "initial=2"});
    const BatchRecord exact = exact_record(rig);
    const BatchRecord run = rig.run({});
    for (std::size_t column = 0; column < run.columns().size(); ++column) {
      if (exact.columns()[column].empty() && run.columns()[column].empty()) continue;  // on request
      CHECK_MESSAGE(distance(exact.columns()[column], run.columns()[column]) < 1e-11, column);
    }
  }
}

TEST_CASE("after a million rounds the exact error of EDAS on one agent is still that of SGD") {
  const Settings long_run{"graph.nodes=1", "rounds=1e6", "record.every=1e6"};
  CHECK(exact_record(Rig(long_run + Settings{named("edas")})).errors().back() ==
        doctest::Approx(exact_record(Rig(long_run + Settings{named("sgd")})).errors().back())
            .epsilon(1e-6)
            .scale(0));
}

TEST_CASE("a refusal of exact curves points at what is not linear") {
  const auto refusal = [](const Settings& settings) {
    return input_error_of([&] { exact_record(Rig(settings)); });
  };
  CHECK(refusal({written({.step = {"g = grad(x)", "x = W(x - alpha*sign(g))"}})}) ==
        Mentions("\n    x = W(x - alpha*sign(g))\n                    ^"));
  CHECK(refusal({written({.step = {"x = W(x*grad(x))"}})}) == Mentions("multiplies two values"));
  CHECK(refusal({named("choco"), "problem.dimension=2"}) == Mentions("compresses"));
  CHECK(refusal({named("sgp"), "graph.type=star"}) == Mentions("degrees or weights are unequal"));
}

TEST_CASE("the largest stable stepsize is the one that the characteristic polynomial gives") {
  constexpr double h = 2;
  const auto stability = [](const std::string& algorithm, double lambda) {
    return find_stability(Rig({named(algorithm)}).scenario, h, {1 - lambda}).value();
  };
  const auto near = [](double value) { return doctest::Approx(value).epsilon(1e-4).scale(0); };
  for (const double lambda : {-0.3, 0.0, 0.6}) {
    CHECK(stability("sgd", lambda).largest == near(2 / h));
    CHECK(stability("edas", lambda).largest == near(2 / h));
    CHECK(stability("edas", lambda).small_ones_too);
    CHECK(stability("dgd", lambda).largest == near((1 + lambda) / h));
    CHECK(stability("diging", lambda).largest == near((1 + lambda) * (1 + lambda) / 2 / h));
    CHECK(stability("extra", lambda).largest == near((5 + 3 * lambda) / 4 / h));
    CHECK(stability("dsgd_momentum", 1).largest == near(2 * 1.9 / h));
  }
  CHECK_FALSE(stability("edas", -0.5).small_ones_too);
  CHECK(stability("dgd", -1).largest == 0);
  CHECK_FALSE(
      find_stability(Rig({written({.step = {"x = W(x)"}})}).scenario, h, {0.5}).has_value());
}

}  // namespace
}  // namespace edas::test
