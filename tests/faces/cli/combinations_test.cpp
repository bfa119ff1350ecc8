// Seeded random mixtures of features, against what must hold for any experiment.
#include <fmt/format.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "edas/random.hpp"
#include "edas/run.hpp"
#include "results/stored/summary.hpp"
#include "support/program.hpp"

namespace edas::test {
namespace {

std::string random_experiment(std::uint64_t seed, const std::vector<std::string>& rounds) {
  Random random(seed, 0);
  const auto pick = [&](const std::vector<std::string>& choices) {
    return choices[random.below(choices.size())];
  };
  std::string text = fmt::format(R"({{"seed": {})", seed);
  const auto add = [&](const char* key, const std::vector<std::string>& choices) {
    text += fmt::format(R"(, "{}": {})", key, pick(choices));
  };
  const bool timed = seed % 3 == 0;
  if (timed) {
    text += fmt::format(R"(, "seconds": {}e-2)", pick(rounds));
    text += R"(, "clock": {"speed": {"1": 0.5})";
    add("compute", {"0.02", R"({"type": "lognormal", "median": 0.02, "sigma": 0.7})",
                    R"({"type": "exponential", "mean": 0.03})"});
    add("latency", {"0", "0.1", R"({"type": "uniform", "max": 0.05})"});
    add("bandwidth", {"1e4", R"({"0": 1e9})"});
    text += "}";
  } else {
    add("rounds", rounds);
  }
  add("trials", {"1", "2", "5", "19"});
  const bool learns = seed % 4 == 1;
  if (!learns)
    add("initial", {"0", "1", "1e9", R"({"type": "normal", "std": 2, "per_agent": true})"});
  add("metrics", {"[]", learns || seed % 2 == 1 ? R"(["loss", "gradient_norm_sq"])"
                                                : R"(["loss", "error_median"])"});
  add("save", {"[]", R"(["iterates"])"});
  add("tune", {"{}", "{}", R"({"stepsize": [0.03, 0.2, 1e9]})", R"({"stepsize.warmup": [0, 20]})"});
  add("record", {R"({"per_decade": 200})", R"({"per_decade": 2})", R"({"every": 70})"});
  add("graph",
      {R"({"type": "ring", "nodes": 5})", R"({"type": "star", "nodes": 3})",
       R"({"type": "one_peer", "nodes": 5})",
       R"({"type": "complete", "nodes": 5, "sample": "matching"})",
       R"({"type": "barbell", "nodes": 6, "sample": {"type": "links", "probability": 0.5}})",
       fmt::format(R"({{"type": "file", "path": "{}"}})",
                   source_path("tests/fuzz/corpus/edge_list/laplacian").string())});
  if (learns) {
    text += fmt::format(R"(, "problem": {{"data": {{"path": "{}", "classes": [0, 2]}})",
                        source_path("tests/reference/three_classes.csv").string());
    add("type", {R"("hinge")", R"("softmax")", R"("mlp", "hidden": [3])",
                 R"("logistic", "nonconvex": 0.1)"});
    text += R"(, "test": {"fraction": 0.2}})";
  } else {
    add("problem", {R"({"type": "near_sharp"})", R"({"type": "quadratic", "noise": 0})",
                    R"({"type": "quadratic", "noise": 1, "dimension": 17})"});
  }
  add("stepsize", {"0.1", R"({"type": "cosine", "value": 0.3, "iterations": 900})",
                   R"({"type": "constant", "value": 1.3})",
                   R"({"type": "diminishing", "scale": 3, "offset": 20})"});
  add("algorithms",
      {R"(["edas_robust", "dsgd", "sgd"])", R"(["sgd", "dsmt", "choco"])",
       R"(["gradient_push", "push_pull"])", R"(["edas", "dsgt", "sgd"])",
       R"(["aug_dgm", "cedas", {"type": "sgd", "momentum": 0.5}])",
       R"(["led", "asy_sonata", "nids"])",
       fmt::format(R"json([{{"file": "{}", "parameters": {{"momentum": "k/(k + 9)"}}}}])json",
                   source_path("src/parts/algorithms/recurrences/qg_momentum.json").string()),
       R"json(["sgd", {"type": "recurrence", "start": ["m = 0"], "local_steps": 2,
                       "local": ["m = m/2 + grad(x)", "x -= alpha*m/max(1, norm(m))"],
                       "step": ["x = W(x) + W(W(m))/(k + 9)"]}])json"});
  add("sweep", {"{}", R"({"network.policy": ["wait", "stale"]})", R"({"network.expiry": [1, 9]})"});
  text += R"(, "network": {"policy": "stale")";
  if (!timed) add("delay", {"0", R"({"type": "uniform", "min": 0, "max": 3})"});
  add("loss", {"0", "0", "0.3", "1", R"({"type": "burst", "rate": 0.2, "length": 3})"});
  if (!timed) add("activity", {"1", "1", "0.6", "0"});
  add("outages",
      {"[]", R"([{"agent": 0, "from": 7}])", R"([{"link": [0, 1], "from": 5, "until": 60}])",
       R"([{"link": [0, 1], "from": 3, "one_way": true}])"});
  return text + "}}";
}

TEST_CASE(
    "any mixture of features gives conclusions that agree, in a summary that reads back whole") {
  for (std::uint64_t seed = 1; seed <= 300; ++seed) {
    const std::string experiment = random_experiment(seed, {"1", "3", "100", "101", "150", "900"});
    CAPTURE(experiment);
    const std::string text = run_json(experiment, {.threads = 1}).summary_json;
    CHECK((write_summary(read_summary(text, summary_name)) == text));
    const auto summary = nlohmann::json::parse(text);
    for (const auto& run : summary["cases"]) {
      for (const auto& found : run["algorithms"]) {
        CHECK((found["trend"] == "diverged") == (found["status"] == "diverged"));
        const bool has_errors = run["problem"]["optimum_known"];
        CHECK(found["final_error"].is_number() == (has_errors && found["status"] == "ok"));
        CHECK((found["trend"] == "converging" || found["advice"].is_string() || !has_errors));
        const std::string words = found["advice"].dump() + found["transient_time_note"].dump();
        CHECK_MESSAGE(
            (words.find("nan") == std::string::npos && words.find("inf") == std::string::npos),
            words);
        const auto& time = found["transient_time"];
        const auto& interval = found["transient_time_interval"];
        CHECK((time.is_number() || found["baseline"] == true ||
               found["transient_time_note"].is_string()));
        if (time.is_null()) continue;
        CHECK((time > 100 &&
               time <= (run["clock"].is_null() ? summary["experiment"] : run["clock"])["rounds"]));
        if (interval.is_null()) continue;
        CHECK((interval[0] <= time && (interval[1].is_null() || time <= interval[1])));
      }
    }
  }
}

TEST_CASE_FIXTURE(Workshop,
                  "any mixture of features survives an interruption, with the same report") {
  for (std::uint64_t seed = 1; seed <= 36; ++seed) {
    write("e.json", random_experiment(seed, {"150"}));
    CAPTURE(read("e.json"));
    const std::string expected = expected_curves();
    REQUIRE(interrupted(SIGTERM, 2 + 3 * (seed % 24), "-o r --force --threads 1").status ==
            128 + SIGTERM);
    const Outcome resumed = edas("run e.json -o r --resume --threads 3");
    REQUIRE(resumed.status == 0);
    CHECK(resumed.err != doctest::Contains("damaged"));
    CHECK(read("r/curves.csv") == expected);
    CHECK((read("r/report.html") == read("expected/report.html")));
    REQUIRE(edas("report r").status == 0);
    CHECK((read("r/report.html") == read("expected/report.html")));
    CHECK((has("r/iterates/0-0.npy") ? read("r/iterates/0-0.npy") : "") ==
          (has("expected/iterates/0-0.npy") ? read("expected/iterates/0-0.npy") : ""));
  }
}

}  // namespace
}  // namespace edas::test
