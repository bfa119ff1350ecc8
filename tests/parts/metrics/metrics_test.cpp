#include <cmath>

#include "edas/edas.hpp"
#include "support/task.hpp"

namespace edas::test {
namespace {

TEST_CASE("a quadratic's metrics follow from its error, in trials and in expectation") {
  const Settings common{"problem.curvature=2", "problem.dimension=2",
                        "metrics=[loss_gap, gradient_norm_sq]"};
  const Finished sampled(common + Settings{"trials=2000"});
  const Finished exact(common + Settings{"method=exact"});
  for (const Finished* run : {&sampled, &exact}) {
    const ResultRow& last = run->first().curve.back();
    CHECK((*run)["loss_gap"].back() / (last.error - last.consensus) == doctest::Approx(1));
    CHECK((*run)["gradient_norm_sq"].back() / (last.error - last.consensus) == doctest::Approx(4));
  }
  CHECK(std::abs(sampled["loss_gap"].back() - exact["loss_gap"].back()) <
        3 * sampled["loss_gap_se"].back());
  CHECK(sampled.of("edas")["final_loss_gap_se"] == sampled["loss_gap_se"].back());
}

TEST_CASE("a metric that the problem cannot give is refused with the reason") {
  CHECK(refusal({"metrics=accuracy"}) == Mentions("needs samples in classes"));
  CHECK(refusal(task("least_squares", {"metrics=accuracy"})) ==
        Mentions("needs samples in classes"));
  CHECK(refusal(task("softmax", {"metrics=test_loss"})) == Mentions("problem.test"));
  CHECK(refusal(task("mlp", {"metrics=loss_gap"})) == Mentions("needs x*"));
  CHECK(refusal({"problem.nonconvex=1", "method=exact"}) == Mentions("problem.nonconvex"));
}

TEST_CASE("without an x* the error is empty, and the loss decides") {
  const TempFolder folder;
  const Finished run(
      task("mlp", {test_file(), "trials=8", "problem.batch=4", "stepsize=0.1", "rounds=200",
                   R"(algorithms=["edas", {"type": "dsgd", "stepsize": 1e-4},
                                                 {"type": "sgd", "stepsize": 1e6}])"}),
      {.folder = folder.path()});
  CHECK(std::isnan(run.first().curve.back().error));
  CHECK(run.of("edas")["final_error"].is_null());
  CHECK(run.of("edas")["transient_time_note"].get<std::string>() ==
        Mentions("No unique minimiser"));
  CHECK(run.summary["cases"][0]["metrics"] == nlohmann::json{"loss", "test_accuracy"});
  CHECK(run.summary["cases"][0]["comparisons"][0]["lower_loss"] == "edas");
  CHECK(run.warnings() == Mentions("sgd diverged at round"));
  const std::string page = read_bytes(folder.path() / "report.html");
  for (const char* part : {"Lowest decentralised loss", "Final test accuracy", "loss-bytes.svg"})
    CHECK(page == Mentions(part));
  CHECK(!std::filesystem::exists(folder.path() / "figures/error.svg"));

  // What the summary keeps of the experiment leaves the start and the recording open again.
  const Results again = run_json(run.summary["experiment"].dump());
  CHECK(again.cases[0].algorithms[0].metrics == run.first().metrics);
}

TEST_CASE("a pass that is shared among threads gives the same numbers") {
  const Settings wide =
      task("mlp", {"problem.hidden=[400, 400, 400]", "rounds=2", "problem.batch=3",
                   "metrics=[loss, gradient_norm_sq]", "trials=2"});
  CHECK(Finished(wide).first().metrics == Finished(wide, {.threads = 3}).first().metrics);
}

TEST_CASE("cases with different metrics share the columns of one file") {
  const TempFolder folder;
  const Finished run({"sweep.problem.nonconvex=[0, 1]", "rounds=1"}, {.folder = folder.path()});
  const std::string curves = read_bytes(folder.path() / "curves.csv");
  CHECK(curves == Mentions("gradients,loss,loss_se\n"));
  CHECK(curves == Mentions(",1,,\n1,1,edas,0,,,0,"));
}

TEST_CASE("the default recording thins out as the metrics grow dear, and a given one stays") {
  const Settings common{"record=null", "problem.batch=1", "rounds=3000", "trials=10000"};
  const auto rows = [&](const Settings& more) {
    const Prepared prepared(task("softmax", common + more));
    CHECK((prepared.item().metrics_share < 0.25 || !prepared.study.spec(0).record.automatic));
    return prepared.item().recorded_rounds->size();
  };
  CHECK(rows({"metrics=gradient_norm_sq"}) < rows({"metrics=loss"}));
  CHECK(rows({"metrics=loss"}) < rows({}));
  CHECK(rows({"metrics=loss", "record.per_decade=200"}) == rows({}));
  CHECK(Prepared(task("softmax", common + Settings{"metrics=loss", "trials=1"}))
            .item()
            .recorded_rounds->size() == rows({}));
  const Prepared no_optimum(
      task("softmax", common + Settings{"problem.regularization=0", "rounds=600"}));
  const std::vector<Round>& evenly = *no_optimum.item().recorded_rounds;
  CHECK((evenly[1] > 1 && evenly[3] == 3 * evenly[1]));
  CHECK(no_optimum.item().metrics_share < 0.25);
}

TEST_CASE("a problem in C++ may give its loss, and need have no optimum") {
  struct Bowl : Problem {
    explicit Bowl(const ProblemSetting& setting) : has_loss(setting.options.has("with_loss")) {}
    ProblemFacts facts() const override {
      ProblemFacts known{.dimension = 1};
      if (has_loss)
        known.loss = [](std::span<const double> x) { return (x[0] - 3) * (x[0] - 3) / 2 - 1; };
      return known;
    }
    void gradient(GradientQuery& query) const override { query.gradient = query.x - 3.0; }
    bool has_loss;
  };
  register_problem<Bowl>({.name = "bowl", .options = {{.name = "with_loss"}}});
  const TempFolder folder;
  const RunOptions written{.folder = folder.path(), .force = true};
  CHECK(Finished({R"(problem={"type": "bowl", "with_loss": 1})"}, written)["loss"].back() ==
        doctest::Approx(4.5 * std::pow(0.9, 120) - 1));
  CHECK(Finished({"problem.type=bowl"}, written).first().metrics.empty());
  CHECK(std::filesystem::exists(folder.path() / "figures/consensus.svg"));
  CHECK(refusal({"problem={\"type\": \"bowl\"}", "metrics=loss"}) ==
        Mentions("ProblemFacts::loss"));
}

}  // namespace
}  // namespace edas::test
