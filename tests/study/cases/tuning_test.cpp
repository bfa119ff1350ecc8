#include <cmath>

#include "support/task.hpp"

namespace edas::test {
namespace {

const Settings plain_descent{"problem.noise=0", "problem.centers.std=0", "initial=1", "rounds=10"};

TEST_CASE("each algorithm of each case gets its own best candidate") {
  // The error is (1 - alpha h)^20, and the recurrence takes steps of a quarter the length.
  const Finished run(
      plain_descent +
      Settings{
          R"json(algorithms=["dsgd", {"type": "recurrence", "step": ["x = W(x - alpha*grad(x)/4)"]}])json",
          "tune.stepsize.value=[0.1, 0.45, 0.9, 1.8, 3.6, 1e30]",
          "sweep.problem.curvature=[1, 2]"});
  CHECK(run.of("dsgd")["tuned"] == nlohmann::json{{"stepsize.value", 0.9}});
  CHECK(run.of("dsgd", 1)["tuned"]["stepsize.value"] == 0.45);
  CHECK(run.of("recurrence")["tuned"]["stepsize.value"] == 3.6);
  CHECK(run.of("recurrence", 1)["tuned"]["stepsize.value"] == 1.8);
  CHECK(run.first().tuned.at("stepsize.value") == "0.9");
  const nlohmann::json& candidates = run.of("dsgd")["candidates"];
  CHECK(candidates[0]["score"].get<double>() == doctest::Approx(std::pow(0.9, 20)));
  CHECK(candidates[5]["diverged_round"] == 2);
  for (const char* absent : {"dsgd", "diverged", "in its list"})
    CHECK(run.warnings().find(absent) == std::string::npos);
}

TEST_CASE("the reported trials are those of an untuned run, and not those that chose") {
  for (const Settings& setting :
       {Settings{}, Settings{"network.loss=0.2", "graph.sample=matching"},
        Settings{"seconds=1", "clock.compute.mean=0.02", "clock.tick=0.002"}}) {
    const Settings common = setting + Settings{"trials=5", "initial=1",
                                               R"(algorithms=["dsgd", "sgd"])", "metrics=loss"};
    const Finished tuned(common + Settings{"tune.stepsize.value=[1e-4, 0.1, 1.99]"});
    const Finished plain(common + Settings{"stepsize=0.1"});
    for (const std::string label : {"dsgd", "sgd"}) {
      CHECK(tuned.results.cases[0].algorithm(label).metrics ==
            plain.results.cases[0].algorithm(label).metrics);
      CHECK(tuned.of(label)["candidates"][1]["score"] != tuned.of(label)["final_error"]);
    }
  }
}

TEST_CASE("a key goes to the algorithms that have it") {
  const Finished run(
      {R"(algorithms=["dsgd_momentum", {"type": "edas", "stepsize": {"type": "diminishing", "offset": 9}},
                                     {"type": "sgd", "stepsize": {"type": "theory", "theta": 2, "m": 9}}])",
       "stepsize=null", "method=exact",
       R"(tune={"stepsize.value": [0.01, 0.1], "algorithms.0.momentum": [0, 0.5, 0.9],
                               "algorithms.1.stepsize.scale": [1, 2]})"});
  CHECK(run.of("dsgd_momentum")["candidates"].size() == 6);
  CHECK(run.of("edas")["tuned"].contains("algorithms.1.stepsize.scale"));
  CHECK(run.of("edas")["candidates"].size() == 2);
  CHECK(run.warnings() == Mentions("sgd has none of the keys in tune"));
  CHECK(nlohmann::json::parse(run_json(run.summary["experiment"].dump())
                                  .summary_json)["cases"][0]["algorithms"]["edas"] ==
        run.of("edas"));
}

TEST_CASE("a winner at the edge of its list is warned of, unless the key can go no further") {
  const auto warnings = [](const std::string& tune) {
    return Finished(plain_descent + Settings{"algorithms=dsgd_momentum", "algorithms.0.momentum=0",
                                             "stepsize=0.9", "tune." + tune})
        .warnings();
  };
  CHECK(warnings("stepsize.value=[0.2, 0.3, 0.1]") == Mentions("0.3, the largest in its list"));
  CHECK(warnings("stepsize.value=[1.2, 1.5]") == Mentions("1.2, the smallest in its list"));
  CHECK(warnings("algorithms.0.momentum=[0, 0.5]").empty());
  CHECK(warnings("stepsize.value=[1e20, 1e30]") == Mentions("diverged with every candidate"));
  CHECK(warnings("stepsize.value=[1e20, 1e30]") == Mentions("above 2 / mu"));
}

TEST_CASE("without an x* the loss chooses, and an accuracy is made large") {
  const TempFolder folder;
  const Settings common =
      task("mlp", {"problem.regularization=0", "tune.stepsize.value=[1e-6, 0.2, 1e9]"});
  const Finished by_loss(common, {.folder = folder.path()});
  CHECK(by_loss.summary["cases"][0]["tuning"]["metric"] == "loss");
  CHECK(by_loss.first().tuned.at("stepsize.value") == "0.2");
  CHECK(read_bytes(folder.path() / "figures/tuning-0.svg") == Mentions("Final loss"));
  CHECK(Finished(common + Settings{"tune_by=accuracy"}).first().tuned.at("stepsize.value") ==
        "0.2");
  CHECK(refusal(common + Settings{"tune_by=error"}) == Mentions("tune_by: \"error\" needs x*"));
  CHECK(refusal(common + Settings{test_file(), "tune_by=test_accuracy"}) ==
        Mentions("would flatter"));
}

TEST_CASE("mistakes in tune are named, and setting a key ends its tuning") {
  CHECK(refusal({"tune.graph.nodes=[3, 4]"}) == Mentions("move this one to sweep"));
  CHECK(refusal({"tune.stepsize.valeu=[3, 4]"}) == Mentions("value"));
  CHECK(refusal({"tune.stepsize.value=[3, 4]"}) ==
        Mentions("no algorithm has the key stepsize.value"));
  CHECK(refusal({"tune.algorithms.4.gamma=[1]"}) == Mentions("no algorithm has the key"));
  CHECK(refusal({"tune.stepsize.scale=[1, -1]"}) == Mentions("not -1"));
  CHECK(refusal({"tune.stepsize.scale=[1]", "sweep.stepsize.scale=[1]"}) ==
        Mentions("both tuned and swept"));
  CHECK(!Prepared({"tune.stepsize.scale=[1, 2]", "stepsize.scale=3"}).study.tuning);
}

}  // namespace
}  // namespace edas::test
