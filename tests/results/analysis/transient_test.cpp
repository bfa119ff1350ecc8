// Transient times and comparisons. tests/bench/transients.py measures the estimate more widely.
#include <cmath>

#include "support/verdict.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

const Settings exactly{"method=exact", R"(record={"every": 1})"};

void check_estimate(const Settings& setting, int trials, double most_error, double widest) {
  constexpr int runs = 30;
  const auto exact = Verdict(setting + exactly)["transient_time"].get<double>();
  const Verdict sampled(setting + Settings{seeds(runs), "trials=" + std::to_string(trials)});
  double squares = 0;
  int covered = 0;
  int narrow = 0;
  for (const CaseResult& result : sampled.results.cases) {
    const AlgorithmResult& first = result.algorithms.front();
    squares += std::pow(static_cast<double>(first.transient_time.value()) / exact - 1, 2);
    const auto low = static_cast<double>(first.transient_time_low.value());
    const auto high = static_cast<double>(first.transient_time_high.value_or(never));
    covered += low <= exact && exact <= high;
    narrow += high <= widest * low;
  }
  CAPTURE(exact);
  CHECK(std::sqrt(squares / runs) <= most_error);
  CHECK(covered >= 0.9 * runs);
  CHECK(narrow > runs / 2);
}

TEST_CASE("over 30 seeds the estimate is near the exact time, and its narrow interval covers it") {
  const std::string dsgt = R"(algorithms=["dsgt", "sgd"])";
  const Settings grid{R"(graph={"type": "grid", "nodes": 16})", dsgt};
  const Settings noisy{R"(problem={"type": "quadratic", "noise": 1})",
                       R"(algorithms=["dsgd", "sgd"])",
                       "problem.centers=[0, 0, 0, 0, 0, 0.4, 0.4, 0.4, 0.4, 0.4]"};
  const Settings steep{R"(problem={"type": "quadratic", "noise": 1e-5})",
                       dsgt,
                       "rounds=1000",
                       "problem.centers=[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]",
                       "stepsize.scale=3",
                       "stepsize.offset=10"};
  for (const Settings& setting : {Settings{}, grid, noisy, steep}) {
    check_estimate(setting, 16, 0.12, 2.5);
    check_estimate(setting, 100, 0.06, 1.5);
  }
}

TEST_CASE("the exact time is read off the curves, between the rounds that are recorded") {
  CHECK(Verdict(exactly)["transient_time_interval"].dump() == "[871,871]");
  const Verdict sparse({"method=exact", R"(record={"every": 500})"});
  CHECK(sparse["transient_time_interval"].dump() == "[501,1000]");
  CHECK(sparse.text("transient_time_note") == Contains("between 500 and 1000"));
}

TEST_CASE("first_crossing is the first recorded round past 100 within twice SGD's error") {
  const Verdict verdict({});
  const AlgorithmResult& edas = verdict.results.cases[0].algorithm("edas");
  const AlgorithmResult& sgd = verdict.results.cases[0].algorithm("sgd");
  std::size_t row = 0;
  while (edas.curve[row].round <= 100 || edas.curve[row].error > 2 * sgd.curve[row].error) ++row;
  CHECK(verdict["first_crossing"] == edas.curve[row].round);
  CHECK(edas.first_crossing == edas.curve[row].round);
}

TEST_CASE("a crossing that does not last is no transient time") {
  const Settings early{
      R"(problem={"type": "quadratic", "centers": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]})",
      R"(stepsize={"type": "constant", "value": 0.01})", R"(algorithms=["dsgd", "sgd"])"};
  for (const std::string method : {"method=exact", "trials=16", "trials=1"}) {
    CAPTURE(method);
    const Verdict whole(early + Settings{method});
    CHECK(whole["first_crossing"] < 105);
    CHECK(whole["transient_time"].is_null());
    const Verdict cut_short(early + Settings{method, "rounds=200"});
    CHECK(cut_short["transient_time_interval"].dump().find("null") != std::string::npos);
    CHECK(cut_short.text("transient_time_note") == Contains("rising at the end"));
  }
}

TEST_CASE("what cannot be known of a transient time is said") {
  const Verdict alone({"trials=1", "rounds=20000"});
  CHECK(alone["transient_time"].is_number());
  CHECK(alone["transient_time_interval"].is_null());
  CHECK(alone.text("transient_time_note") == Contains("One trial"));

  const Verdict sparse({"trials=500", R"(record={"every": 500})"});
  CHECK(sparse["transient_time_interval"][0] <= 871);
  CHECK(sparse["transient_time_interval"][1] >= 1000);
  CHECK(sparse.text("transient_time_note") == Contains("is recorded"));

  CHECK(Verdict({"rounds=50"}).text("transient_time_note") == Contains("after round 100"));
  CHECK(Verdict({R"(algorithms=["edas"])"}).text("transient_time_note") == Contains("Add \"sgd\""));
  CHECK(Verdict({"problem.noise=0"}).text("transient_time_note") == Contains("within rounding"));
}

TEST_CASE("paired differences part what separate intervals cannot, and cover the exact one") {
  const Settings three{R"(algorithms=["edas", "dsgt", "sgd"])", "rounds=3000"};
  const double exact =
      Verdict(three + exactly).cases[0]["comparisons"][0]["final_error_difference"];
  const Verdict sampled(three + Settings{"trials=96", seeds(30)});
  int covered = 0;
  int parted = 0;
  for (const auto& run : sampled.cases) {
    const auto& pair = run["comparisons"][0];
    const auto& interval = pair["final_error_difference_interval"];
    covered += interval[0] <= exact && exact <= interval[1];
    parted += pair["lower_error"] == "dsgt" && pair["shorter_transient"] == "dsgt";
    CHECK(1.96 * run["algorithms"]["edas"]["final_error_se"].get<double>() > exact);
  }
  CHECK(covered >= 26);
  CHECK(parted == 30);
}

TEST_CASE("no winner is named by rounding, or by a single trial") {
  for (const Settings& settings : {Settings{R"(algorithms=["edas", "edas_robust", "sgd"])"},
                                   Settings{R"(algorithms=["edas", "dsgt", "sgd"])", "trials=1"}}) {
    const Verdict verdict(settings);
    CHECK(verdict.cases[0]["comparisons"][0]["lower_error"].is_null());
    CHECK(verdict.cases[0]["comparisons"][0]["shorter_transient"].is_null());
  }
}

}  // namespace
}  // namespace edas::test
