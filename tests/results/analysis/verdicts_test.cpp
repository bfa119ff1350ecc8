// Runs whose curves are right, but invite a wrong conclusion.
#include <fmt/format.h>

#include <cmath>

#include "base/support/statistics.hpp"
#include "support/files.hpp"
#include "support/verdict.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

const std::string push_and_sgd = R"(algorithms=["gradient_push", "sgd"])";

std::string diminishing(int scale, int offset) {
  return fmt::format(R"(stepsize={{"type": "diminishing", "scale": {}, "offset": {}}})", scale,
                     offset);
}

std::string recurrence_of(const std::string& statements) {
  return R"(algorithms=[{"type": "recurrence", "step": [)" + statements + "]}]";
}

TEST_CASE("a transient time has no upper end while SGD's error is that of its start") {
  const Settings far{"trials=32",      "rounds=1000",
                     "graph.nodes=30", "problem.type=quadratic",
                     "initial=20",     R"(algorithms=["dsgd", "sgd"])"};
  for (const std::string& stepsize : {diminishing(2, 1000), std::string("stepsize=1e-5")}) {
    for (const char* method : {"method=exact", "method=monte_carlo"}) {
      const Verdict verdict(far + Settings{stepsize, method});
      CHECK(verdict["transient_time_interval"][1].is_null());
      CHECK(verdict.text("transient_time_note") == Contains("may prove false"));
    }
  }
}

TEST_CASE("a divergence in a last tick that is cut short is dated within the run") {
  const Verdict run({"rounds=null", "seconds=0.01", R"(clock={"compute": 0.008, "tick": 0.008})",
                     "stepsize=1e30", "initial=1e25", "record.every=2"});
  CHECK(run["diverged_seconds"] == 0.01);
  CHECK(run.warnings() == Contains("edas diverged at 0.01 s"));
}

TEST_CASE("an error that ends far above its start is not converging") {
  const Verdict verdict(
      Settings{"rounds=null", "seconds=30", "graph.nodes=12",
               R"(problem={"type": "quadratic", "noise": 1})", diminishing(2, 20),
               R"(clock={"compute": {"type": "exponential", "mean": 0.02}, "speed": {"0": 0.1}})",
               "network.policy=stale", push_and_sgd});
  REQUIRE(verdict["final_error"] > 1e20);
  CHECK(verdict["trend"] == "growing");
  CHECK(verdict["time_to_error"].empty());
  CHECK(verdict.warnings() == Contains("push-sum weight, which drains"));
  CHECK(verdict.text("transient_time_note") != Contains("Raise"));
}

TEST_CASE("the conclusions cover a whole period of a graph, whichever rounds are recorded") {
  const Settings repeating{
      "trials=40",
      "rounds=1000",
      "problem.type=quadratic",
      "stepsize=0.1",
      R"(algorithms=["dsgd", "sgd"])",
      R"(graph={"type": "sequence", "graphs": [{"type": "ring", "nodes": 8}, {"type": "ring", "nodes": 8}, {"type": "path", "nodes": 8},
          {"type": "ring", "nodes": 8}, {"type": "complete", "nodes": 8, "weights": "metropolis"}]})"};
  for (const int delay : {0, 1}) {
    const Settings delayed = repeating + Settings{fmt::format("network.delay={}", delay)};
    const Verdict dense(delayed + Settings{"record.every=1"});
    const auto& rows = dense.results.cases[0].algorithms[0].curve;
    double mean = 0;
    for (int phase = 0; phase < 5; ++phase) mean += rows[1000 - phase * (delay + 1)].error / 5;

    const Verdict sparse(delayed + Settings{"record.every=50"});
    const double sgd = sparse.cases[0]["algorithms"]["sgd"]["final_error"];
    REQUIRE(sparse["final_error"] < 2 * sgd);
    CHECK(sparse["transient_time"].is_null());
    CHECK(sparse.text("advice") == Contains("over the graph's last period"));
    const auto& pair = sparse.cases[0]["comparisons"][0];
    CHECK(pair["lower_error"] == "sgd");
    CHECK(pair["final_error_difference"].get<double>() / (mean - sgd) == doctest::Approx(1));
  }
}

TEST_CASE("a mean that a few trials make is said to be that, and the median shows the rest") {
  const Verdict verdict(Settings{
      "trials=128", "rounds=5000", "initial=1", diminishing(1, 100), "metrics=error_median",
      push_and_sgd,
      R"(problem={"type": "quadratic", "noise": 1, "centers": [-1, -0.778, -0.556, -0.333, -0.111, 0.111, 0.333, 0.556, 0.778, 1]})",
      R"(network={"policy": "stale", "loss": 0.3, "activity": 0.5, "delay": {"type": "uniform", "min": 1, "max": 4}})"});
  CHECK(verdict.text("transient_time_note") == Contains("A few trials make most"));
  CHECK(verdict.text("transient_time_note") != Contains("Raise"));
  CHECK(verdict["final_error_median"] < verdict["final_error"].get<double>() / 50);
}

TEST_CASE("ordinary trials are hardly ever said to be ruled by a few") {
  int said = 0;
  for (const int trials : {3, 8, 16, 32, 64}) {
    const Verdict verdict({seeds(100), fmt::format("trials={}", trials), "rounds=300",
                           "algorithms=sgd", "record.per_decade=5"});
    for (const auto& run : verdict.cases)
      said += run["algorithms"]["sgd"]["advice"].dump().find("A few") != std::string::npos;
  }
  CHECK(said <= 5);
}

TEST_CASE("error_median is the median of the first 1,024 trials' errors") {
  const auto run_of = [](int trials) {
    return Verdict(
        {fmt::format("trials={}", trials), "rounds=20", "algorithms=dsgd", "metrics=error_median"});
  };
  // Each further trial's error follows from the means.
  std::vector<double> errors;
  double sum = 0;
  for (int trials = 1; trials <= 20; ++trials) {
    const Verdict run = run_of(trials);
    errors.push_back(trials * run["final_error"].get<double>() - sum);
    sum += errors.back();
    std::ranges::sort(errors);
    CHECK(run["final_error_median"].get<double>() ==
          doctest::Approx((errors[(trials - 1) / 2] + errors[trials / 2]) / 2).epsilon(1e-9));
  }
  CHECK(run_of(1024)["final_error_median"] == run_of(1100)["final_error_median"]);
  CHECK(run_of(1023)["final_error_median"] != run_of(1024)["final_error_median"]);
  CHECK_THROWS_WITH(Verdict({"method=exact", "metrics=error_median"}), Contains("needs trials"));
  CHECK_THROWS_WITH(Verdict({"problem.nonconvex=1", "metrics=error_median"}), Contains("needs x*"));
  CHECK_THROWS_WITH(Verdict({"tune.stepsize.scale=[1, 2]", "tune_by=error_median"}),
                    Contains("Use error"));
}

TEST_CASE("no advice about a stepsize is given where it is not known to be the cause") {
  const Settings calm{R"(problem={"type": "quadratic", "noise": 0})", "stepsize=0.01"};
  const Verdict clipped(
      calm + Settings{"rounds=20000",
                      recurrence_of(R"j("g = grad(x)", "x = W(x - alpha*g/max(1, 2*norm(g)))")j")});
  CHECK(clipped["trend"] == "levelled");
  CHECK(clipped.text("advice") != Contains("stepsize"));

  const Settings fixed = calm + Settings{recurrence_of(R"j("x = W(x) - 3*grad(x)")j")};
  for (const char* stepsize : {"stepsize=5", "stepsize=null"}) {
    const Verdict verdict(fixed + Settings{stepsize});
    CHECK(verdict["trend"] == "diverged");
    CHECK(verdict.warnings() != Contains("stepsize"));
  }
  CHECK_THROWS_WITH(Verdict({"stepsize=null", recurrence_of(R"j("x = W(x) - alpha*grad(x)")j")}),
                    Contains("this key is missing"));

  const Verdict bursts(
      {"rounds=2000", "problem.type=quadratic", diminishing(2, 20), push_and_sgd,
       R"(network={"policy": "stale", "loss": {"type": "burst", "rate": 0.3, "length": 8}})"});
  CHECK(bursts.warnings() == Contains("weight, which drains"));
  CHECK(bursts.warnings() != Contains("Set the stepsize"));

  const Verdict cosine({"rounds=1000", "graph.nodes=16",
                        R"(problem={"type": "quadratic", "noise": 1})",
                        R"(stepsize={"type": "cosine", "value": 0.05, "iterations": 1000})",
                        R"(algorithms=["qg_momentum", "sgd"])"});
  CHECK(cosine["transient_time"].is_null());
  CHECK(cosine.text("transient_time_note") != Contains("Raise"));
}

TEST_CASE("one trial without noise settles which error is lower") {
  const Settings calm{"trials=1", R"(problem={"type": "quadratic", "noise": 0})", "stepsize=0.05"};
  const auto lower = [&](const Settings& more) {
    return Verdict(calm + more).cases[0]["comparisons"][0]["lower_error"];
  };
  CHECK(lower({R"(algorithms=["dsgd", "edas"])"}) == "edas");
  CHECK(lower({R"(algorithms=["dsgd", "edas_robust"])", "network.policy=stale",
               "network.loss=0.2"}) == "edas_robust");
  CHECK(lower({R"(algorithms=["dsgd", {"type": "dsgd", "label": "slow", "stepsize": 0.04}])"}) ==
        "slow");
  CHECK(lower({R"(algorithms=["edas", "dsgt"])"}).is_null());
}

TEST_CASE("an accuracy at chance gets a note") {
  const auto advice = [](const std::string& type, const char* start) {
    return Verdict(
               {fmt::format(
                    R"(problem={{"type": {}, "regularization": 0.01, "data": {{"path": "{}"}}}})",
                    type, source_path("tests/reference/three_classes.csv").string()),
                "graph.nodes=4", "trials=2", "rounds=300", "metrics=accuracy", "stepsize=0.1",
                start})
        .text("advice");
  };
  const std::string network = R"("mlp", "hidden": [8])";
  CHECK(advice(network, "initial=0") == Contains("at chance"));
  CHECK(advice(network, "initial=null") != Contains("at chance"));
  CHECK(advice(R"("softmax")", "initial=0") != Contains("at chance"));
}

TEST_CASE("of the candidates that reach rounding, the first to get there wins") {
  // The error of gradient descent is (1 - alpha)^(2 k), which falls fastest nearest to 1.
  for (const char* metric : {"tune_by=error", "tune_by=loss"}) {
    for (const char* start : {"initial=3", "initial=0"}) {
      const Verdict verdict({"trials=1", "rounds=2000",
                             R"(problem={"type": "quadratic", "noise": 0})", "algorithms=sgd",
                             "stepsize=0.1", "tune.stepsize.value=[0.1, 0.3, 0.5, 0.7, 1.4, 1.8]",
                             metric, start});
      CHECK(verdict["tuned"]["stepsize.value"] == 0.7);
    }
  }
}

TEST_CASE("Student's factor is that of the tables") {
  for (const auto& [values, factor] : {std::pair{2, 12.7062},
                                       {3, 4.30265},
                                       {8, 2.36462},
                                       {9, 2.30600},
                                       {16, 2.13145},
                                       {101, 1.98397}})
    CHECK(student_factor(values) == doctest::Approx(factor).epsilon(2e-5));
  CHECK(std::isnan(student_factor(1)));
}

TEST_CASE("an error that swings as it falls is converging, wherever in a swing the run ends") {
  const Verdict swinging(
      {"graph.nodes=20", "problem.noise=0", "stepsize=0.011", "algorithms=edas_robust",
       R"(network={"policy": "stale", "delay": {"type": "uniform", "min": 0, "max": 3}, "loss": 0.2,
                  "activity": 0.7})",
       "sweep.rounds=[900, 925, 950, 975, 1000, 1025, 1050, 1075, 1100]"});
  for (const CaseResult& result : swinging.results.cases)
    CHECK(result.algorithms.front().trend == "converging");
}

TEST_CASE("the seconds to an error are not late at few trials, and their interval covers") {
  // With a constant compute time, SGD's expected error is that of the exact method in iterations.
  const Settings noisy{
      R"(problem={"type": "quadratic", "noise": 1, "centers": [0, 1, 0, 1, 0, 1, 0, 1, 0, 1]})",
      diminishing(2, 20), "algorithms=sgd"};
  const Verdict exact(noisy + Settings{"method=exact", "record.every=1"});
  const auto& rows = exact.results.cases[0].algorithms[0].curve;
  const double truth =
      0.01 * static_cast<double>(std::ranges::find_if(rows, [](const ResultRow& row) {
                                   return row.error <= 1e-3;
                                 })->round);
  for (const int trials : {3, 16}) {
    const Verdict sampled(noisy + Settings{"rounds=null", "seconds=40", "clock.compute=0.01",
                                           seeds(60), fmt::format("trials={}", trials)});
    std::vector<double> times;
    int covered = 0;
    for (const auto& run : sampled.cases) {
      const auto& milestone = run["algorithms"]["sgd"]["time_to_error"].at(2);
      const auto& interval = milestone["interval"];
      times.push_back(milestone["seconds"]);
      covered += interval[0] <= truth && (interval[1].is_null() || truth <= interval[1]);
    }
    CAPTURE(trials);
    CHECK(median_of(times) / truth == doctest::Approx(1).epsilon(0.08));
    CHECK(covered >= 52);
  }
}

}  // namespace
}  // namespace edas::test
