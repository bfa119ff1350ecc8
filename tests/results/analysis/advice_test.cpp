// Trends, and advice that is tested by following it.
#include <map>

#include "support/verdict.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

/// The settings that do what the advice says.
Settings follow(const doctest::String& advice) {
  const std::string text = advice.c_str();
  const auto after = [&](const std::string& words, char end) {
    const std::size_t first = text.find(words) + words.size();
    return text.substr(first, text.find(end, first) - first);
  };
  if (advice == Contains("the stepsize to {"))
    return {"stepsize=" + after("the stepsize to ", '}') + "}"};
  if (advice == Contains("Raise rounds to ")) return {"rounds=" + after("Raise rounds to ", '.')};
  if (advice == Contains("Set network.expiry to "))
    return {"network.expiry=" + after("expiry to ", '.')};
  REQUIRE(advice == Contains("se edas_robust"));
  return {R"(algorithms=["edas_robust", "sgd"])", "network.policy=stale"};
}

Settings four_agents(const std::string& algorithm, const std::string& stepsize) {
  return {"graph.nodes=4", R"(problem={"type": "quadratic", "centers": [0, 1, 2, 3]})",
          "stepsize=" + stepsize, R"(algorithms=[")" + algorithm + R"(", "sgd"])"};
}

std::string constant(const std::string& value) {
  return R"({"type": "constant", "value": )" + value + "}";
}

TEST_CASE("an error that grows is blamed on the stepsize, and a smaller one cures it") {
  const std::string rash = R"({"type": "diminishing", "scale": 100, "offset": 1})";
  for (const auto& [settings, trend] : std::map<Settings, std::string>{
           {four_agents("dgd", constant("1.1")) + Settings{"rounds=1000"}, "growing"},
           {four_agents("dgd", constant("1.9")), "diverged"},
           {four_agents("dgd", constant("3")), "diverged"},
           {four_agents("dgd", rash) + Settings{"rounds=110"}, "growing"}}) {
    const Verdict verdict(settings);
    CHECK(verdict["trend"] == trend);
    CHECK(verdict["transient_time"].is_null());
    CHECK(verdict.warnings() == Contains("Set the stepsize"));
    CHECK(verdict.warnings() != Contains("Raise rounds"));
    const Verdict cured(settings + follow(verdict.text("advice")));
    CHECK(cured.warnings() == "");
    CHECK(cured["final_error"] < 1);
  }
}

TEST_CASE("a floor is not blamed on the stepsize when the agents' momenta differ") {
  const auto advice = [](const std::string& momentum) {
    return Verdict({"stepsize=0.01", "graph.nodes=3", "algorithms=[dsgd_momentum]",
                    "algorithms.0.momentum=" + momentum})
        .text("advice");
  };
  CHECK(advice("0.5") == Contains("Set the stepsize"));
  CHECK(advice("[0.9, 0.5, 0]") != Contains("Set the stepsize"));
}

TEST_CASE("a floor is blamed on a constant stepsize, or on one that shrinks too fast") {
  for (const char* method : {"method=exact", "trials=64"}) {
    const Settings settings = four_agents("dsgd", constant("0.05")) + Settings{method};
    const Verdict verdict(settings);
    CHECK(verdict["trend"] == "levelled");
    CHECK(verdict.text("transient_time_note") == Contains("constant stepsize leaves"));
    const Verdict cured(settings + follow(verdict.text("transient_time_note")));
    CHECK(cured["trend"] == "converging");
    CHECK(cured["final_error"] < verdict["final_error"].get<double>() / 100);
  }
  const Settings timid =
      four_agents("edas", R"({"type": "diminishing", "scale": 0.1, "offset": 10})");
  const Verdict verdict(timid);
  CHECK(verdict.text("advice") == Contains("shrinks too fast"));
  CHECK(Verdict(timid + follow(verdict.text("advice")))["final_error"] < 1e-4);
}

TEST_CASE("more rounds are advised where they reach the transient time, and nowhere else") {
  for (const Settings& settings :
       {Settings{"rounds=300"}, Settings{"rounds=3000", "graph.nodes=20"},
        Settings{"rounds=400", "graph.nodes=20", "method=exact"},
        Settings{"rounds=1000", "network.loss=0.02"}}) {
    const Verdict verdict(settings);
    REQUIRE(verdict["transient_time"].is_null());
    CHECK(Verdict(settings + follow(verdict.text("transient_time_note")))["transient_time"]
              .is_number());
  }
  const Settings waiting{"network.delay=3", "rounds=40000"};
  const Verdict verdict(waiting);
  CHECK(verdict.text("transient_time_note") == Contains("takes 4 rounds"));
  CHECK(verdict.text("transient_time_note") != Contains("Raise"));
  CHECK(Verdict({R"(algorithms=["dsgd", "sgd"])", "rounds=40000"}).text("transient_time_note") !=
        Contains("Raise"));
  CHECK(Verdict({"method=exact", "rounds=100000", R"(algorithms=["edas", {"type": "sgd",
      "stepsize": {"type": "diminishing", "scale": 1, "offset": 10}}])"})
            .text("transient_time_note") == Contains("differs from SGD's"));
}

TEST_CASE("a broken assumption is named as the cause, and its cure works") {
  const Settings dead_link{"network.policy=stale",
                           R"(network.outages=[{"link": [0, 1], "from": 20}])"};
  const Settings lossy{"network.policy=stale", "network.loss=0.2"};
  for (const auto& [algorithm, network] : std::map<std::string, Settings>{
           {"gradient_push", dead_link}, {"push_pull", lossy}, {"choco", lossy}, {"edas", lossy}}) {
    const Settings settings =
        four_agents(algorithm, R"({"type": "diminishing", "scale": 4, "offset": 40})") + network;
    const Verdict verdict(settings);
    CHECK(verdict["trend"] != "converging");
    CHECK(verdict.text("advice") == Contains(algorithm == "edas" ? "same iteration" : "mass"));
    const Verdict cured(settings + follow(verdict.text("advice")));
    CHECK(cured.warnings() == "");
    CHECK(cured["final_error"] < 1e-4);
  }
}

TEST_CASE("an outage to the end stalls under wait, and under stale asks for an expiry") {
  const Settings outage{R"(network.outages=[{"link": [0, 1], "from": 20, "until": 9000}])"};
  const Verdict stalled(outage);
  CHECK(stalled["trend"] == "stalled");
  const Settings stale =
      outage + Settings{R"(algorithms=["edas_robust", "sgd"])", "network.policy=stale"};
  const Verdict stuck(stale);
  CHECK(stuck["final_error"] > 1e-4);
  CHECK(Verdict(stale + follow(stuck.text("advice")))["final_error"] < 1e-5);
}

TEST_CASE("an expiry that drops living neighbours is lengthened") {
  const Settings hasty =
      four_agents("edas_robust", R"({"type": "diminishing", "scale": 4, "offset": 40})") +
      Settings{"rounds=20000", R"(network={"policy": "stale", "period": {"0": 5}, "expiry": 2})"};
  const Verdict verdict(hasty);
  CHECK(verdict["final_error"] > 1e-3);
  const Verdict cured(hasty + follow(verdict.text("advice")));
  CHECK(cured.warnings() == "");
  CHECK(cured["final_error"] < 1e-5);
  CHECK(Verdict(hasty + Settings{"network.expiry=4", "rounds=1"}).warnings() == "");
}

TEST_CASE("slow progress, rounding and drift from x* are not mistaken for a floor or a blow-up") {
  CHECK(Verdict(four_agents("edas", constant("1e-7")) + Settings{"method=exact"})["trend"] ==
        "converging");
  CHECK(Verdict(four_agents("edas", constant("0.1")) + Settings{"problem.noise=0"})["trend"] ==
        "converging");
  const Verdict drifting(four_agents("edas", constant("1e-5")) +
                         Settings{"method=exact", "problem.centers=[1, 1, 1, 1]", "initial=1"});
  CHECK(drifting["trend"] == "growing");
  CHECK(drifting.warnings() == "");
  CHECK(drifting.text("advice") == Contains("from a start near x*"));

  const Verdict loud({"problem.noise=1e7"});
  CHECK(loud.warnings() == "");
  CHECK(loud["transient_time"].is_number());
  const Verdict paused(
      {"graph.nodes=20", R"(network.outages=[{"agent": 0, "from": 10, "until": 3000}])"});
  CHECK(paused.text("transient_time_note") == Contains("Raise rounds"));
}

TEST_CASE("noise makes a trend unclear, and hardly ever wrong") {
  for (const int trials : {1, 4, 16, 100}) {
    for (const bool levels : {false, true}) {
      const Settings stepsize = levels ? Settings{"stepsize=" + constant("0.02")} : Settings{};
      std::map<std::string, int> counts;
      const Verdict verdict(stepsize + Settings{seeds(40), "trials=" + std::to_string(trials)});
      for (const CaseResult& result : verdict.results.cases) {
        for (const AlgorithmResult& algorithm : result.algorithms) ++counts[algorithm.trend];
      }
      const int right = counts[levels ? "levelled" : "converging"];
      CAPTURE(trials);
      CAPTURE(levels);
      CHECK(verdict.warnings() == "");
      CHECK(right + counts["unclear"] >= 77);
      if (trials == 100) CHECK(right >= 72);
    }
  }
}

}  // namespace
}  // namespace edas::test
