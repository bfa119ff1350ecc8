// What edas warns of before a run, held against what the run then does.
#include "support/verdict.hpp"

namespace edas::test {
namespace {

using doctest::Contains;

const Settings noiseless{
    "trials=1",
    "rounds=30000",
    "graph.nodes=6",
    "network.policy=stale",
    R"(problem={"type": "quadratic", "centers": [0, 1, 2, 3, 4, 9], "noise": 0})",
    R"(stepsize={"type": "diminishing", "scale": 6, "offset": 300})",
    R"(algorithms=["edas_robust"])"};

TEST_CASE("under delay and loss, just the algorithms that are warned of stay far from x*") {
  for (const std::string fault :
       {"network.loss=0.2", R"(network.delay={"type": "uniform", "min": 0, "max": 3})"}) {
    for (const std::string name :
         {"edas", "sgd", "dsgd", "dsgt", "dgd", "exact_diffusion", "extra", "choco", "dsmt", "sgp",
          "saddopt", "push_pull", "gradient_push", "edas_robust"}) {
      const Settings settings = noiseless + Settings{fault, "algorithms=[\"" + name + "\"]"};
      const Verdict verdict(settings);
      CAPTURE(name);
      CAPTURE(fault);
      const bool near = verdict["final_error"].is_number() && verdict["final_error"] < 1e-3;
      CHECK((verdict.warnings() == Contains("assumes")) == !near);
      CHECK(Verdict(settings + Settings{"network.policy=wait", "rounds=1"}).warnings() == "");
    }
  }
}

TEST_CASE("the push family is warned of long silences, and of an uneven pace where that matters") {
  const auto run = [](const std::string& name, const std::string& fault) {
    return Verdict(noiseless + Settings{fault, "algorithms=[\"" + name + "\"]"});
  };
  for (const Verdict& broken :
       {run("gradient_push", R"(network.loss={"type": "burst", "rate": 0.2, "length": 40})"),
        run("gradient_push", R"(network.outages=[{"agent": 0, "from": 100, "until": 400}])"),
        run("sgp", R"(network.period={"0": 3})")}) {
    CHECK(broken.warnings() == Contains("assumes"));
    CHECK(broken["trend"] != "converging");
  }
  for (const Verdict& sound :
       {run("gradient_push", R"(network.outages=[{"agent": 0, "from": 100, "until": 130}])"),
        run("gradient_push", R"(network.period={"0": 3})")}) {
    CHECK(sound.warnings() == "");
    CHECK(sound["final_error"] < 1e-4);
  }
}

TEST_CASE("an eigenvalue of -1/3 or less is warned of, and laziness cures it") {
  const Settings grid{R"(graph={"type": "grid", "nodes": 16, "weights": "metropolis"})"};
  const Verdict unstable(grid);
  CHECK(unstable["trend"] == "diverged");
  CHECK(unstable.text("advice") == Contains("graph.laziness to 0.5"));
  const Verdict cured(grid + Settings{"graph.laziness=0.5"});
  CHECK(cured.warnings() == "");
  CHECK(cured["trend"] == "converging");
}

TEST_CASE("edas_robust reaches x* past a dead link, since its last message expires") {
  const Settings dead = noiseless + Settings{R"(network.outages=[{"link": [0, 1], "from": 3}])"};
  const Verdict verdict(dead);
  CHECK(verdict.warnings() == "");
  CHECK(verdict["final_error"] < 1e-8);
  CHECK(Verdict(dead + Settings{"network.expiry=2e9"})["final_error"] > 0.1);
}

TEST_CASE("the survivors of a dead agent reach their own optimum, and a warning says so") {
  const Verdict verdict(noiseless + Settings{R"(network.activity={"5": 0})"});
  CHECK(verdict.warnings() == Contains("agent 5 is down for good, part of the cost drops out"));
  // x* is 19 / 6. The others agree on 2, and the dead agent stays at 0.
  const double optimum = 19.0 / 6;
  CHECK(verdict["final_error"].get<double>() ==
        doctest::Approx((5 * (optimum - 2) * (optimum - 2) + optimum * optimum) / 6));
}

TEST_CASE("a split, a cut one way and a certain stall are warned of before the run") {
  for (const auto& [network, warning] : std::vector<std::pair<Settings, const char*>>{
           {{R"(network.outages=[{"link": [0, 1], "from": 3}, {"link": [2, 3], "from": 9}])"},
            "sizes 4 and 2"},
           {{R"(network.outages=[{"agent": 0}, {"agent": 2}])"}, "sizes 3 and 1"},
           {{R"(network.links=[{"link": [0, 1], "one_way": true, "loss": 1}])"},
            "its reverse is not"},
           {{R"(network.outages=[{"link": [0, 1]}])", "network.policy=wait"}, "will stall"}}) {
    const Verdict verdict(noiseless + network);
    CHECK(verdict.warnings() == Contains(warning));
    CHECK(verdict["final_error"] > 1e-3);
    CHECK(verdict["trend"] != "converging");
  }
  CHECK(Verdict(noiseless + Settings{R"(network.outages=[{"agent": 0, "from": 30000}])"})
            .warnings() == "");
}

}  // namespace
}  // namespace edas::test
