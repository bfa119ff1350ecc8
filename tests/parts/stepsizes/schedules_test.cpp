// Stepsizes, random starts and saved iterates.
#include <cmath>
#include <cstring>
#include <numbers>

#include "edas/edas.hpp"
#include "support/task.hpp"

namespace edas::test {
namespace {

/// Read off gradient descent on x^2 / 2, where x_{k+1} = (1 - alpha_k) x_k.
std::vector<double> stepsizes_taken(const std::string& stepsize, const Settings& more = {}) {
  const Finished run(Settings{"problem.centers.std=0", "problem.noise=0", "initial=1", "rounds=6",
                              "record.every=1", "algorithms=dsgd", "stepsize=" + stepsize} +
                     more);
  std::vector<double> taken;
  const std::vector<ResultRow>& curve = run.first().curve;
  for (std::size_t row = 1; row < curve.size(); ++row) {
    if (curve[row].iterations > curve[row - 1].iterations)
      taken.push_back(1 - std::sqrt(curve[row].error / curve[row - 1].error));
  }
  return taken;
}

TEST_CASE("each schedule takes the steps of its formula, also when agents count their own") {
  register_stepsize({.name = "halving", .options = {{.name = "first", .default_value = 0.8}}},
                    [](const StepsizeSetting& setting) {
                      return [first = setting.options.number("first") / setting.mu.value_or(0)](
                                 double k) { return first * std::exp2(-k); };
                    });
  const double root = std::numbers::sqrt3;
  const std::map<std::string, std::vector<double>> expected{
      {R"({"type": "power", "scale": 2, "offset": 2, "exponent": 2})",
       {0.5, 2. / 9, 0.125, 0.08, 2. / 36, 2. / 49}},
      {R"({"type": "steps", "value": 0.8, "factor": 0.5, "at": [2, 5]})",
       {0.8, 0.8, 0.4, 0.4, 0.4, 0.2}},
      {R"({"type": "cosine", "value": 0.4, "iterations": 6})",
       {0.4, 0.2 + root / 10, 0.3, 0.2, 0.1, 0.2 - root / 10}},
      {R"({"type": "constant", "value": 0.8, "warmup": 4})", {0.2, 0.4, 0.6, 0.8, 0.8, 0.8}},
      {R"({"type": "halving", "warmup": 2})", {0.4, 0.4, 0.2, 0.1, 0.05, 0.025}}};
  for (const auto& entry : expected) {
    CAPTURE(entry.first);
    CHECK(distance(stepsizes_taken(entry.first), entry.second) < 1e-12);
    CHECK(distance(stepsizes_taken(entry.first, {"network.delay=1", "rounds=12"}), entry.second) <
          1e-12);
  }
}

TEST_CASE("mistakes in a schedule are named") {
  CHECK(refusal({R"(stepsize={"type": "steps", "value": 1, "factor": 0.1, "at": [5, 2]})"}) ==
        Mentions("stepsize.at"));
  CHECK(refusal({R"(stepsize={"type": "power", "scale": 1, "offset": 1e-300, "exponent": 9})"}) ==
        Mentions("must be finite"));
  CHECK(Prepared({R"(stepsize={"type": "cosine", "value": 0.1, "iterations": 30})"}).warnings() ==
        Mentions("Raise stepsize.iterations to 60"));
  CHECK(Prepared({"stepsize=null", "stepsize.value=0.1"}).scenario().stepsize.constant == 0.1);
}

TEST_CASE("random starts have their spread, and are the same in any batch") {
  const Settings common{"problem.centers.std=0",
                        "problem.dimension=2",
                        "initial.std=3",
                        "trials=4000",
                        "rounds=1",
                        R"(algorithms=["edas", "sgd"])"};
  const ResultRow shared = Finished(common).first().curve.front();
  CHECK(std::abs(shared.error - 18) < 3 * shared.error_se);
  CHECK(shared.consensus == 0);
  const Finished apart(common + Settings{"initial.per_agent=true"});
  const ResultRow& own = apart.first().curve.front();
  CHECK(own.consensus == doctest::Approx(18 * 0.8).epsilon(0.03));
  CHECK(apart.results.cases[0].algorithm("sgd").curve.front().error ==
        doctest::Approx(own.error - own.consensus));

  const Prepared prepared(common + Settings{"initial.per_agent=true"});
  CHECK(prepared.run({0, 5, 16}).errors()[3] ==
        doctest::Approx(prepared.run({3, 1, 1}).errors()[0]));
  CHECK(refusal(common + Settings{"method=exact"}) == Mentions("needs a fixed start"));
}

TEST_CASE("an algorithm ends at the same point from scattered starts, or says that it cannot") {
  for (const AlgorithmEntry& entry : algorithms_with_recurrences()) {
    CAPTURE(entry.name);
    const Settings common{"algorithms=" + entry.name, "problem.noise=0", "rounds=4000",
                          "stepsize=0.05"};
    const Finished apart(common + Settings{"initial.std=1", "initial.per_agent=true"});
    const double change =
        apart.first().curve.back().error - Finished(common).first().curve.back().error;
    CHECK((std::abs(change) > 1e-9) ==
          (apart.warnings().find("start at one point") != std::string::npos));
  }
}

TEST_CASE("the first trial's iterates are saved for NumPy, and go with their run") {
  const TempFolder folder;
  const Settings common{"problem.dimension=3", "trials=20", R"(algorithms=["dsgd", "sgd"])",
                        "stepsize=0.1"};
  const Finished run(common + Settings{"save=iterates"}, {.folder = folder.path()});
  const Prepared prepared(common);
  RoundLoop loop(prepared.scenario(), {});
  loop.advance(never, false);
  const std::string file = read_bytes(folder.path() / "iterates/0-0.npy");
  constexpr std::size_t header = 128;
  REQUIRE(file.size() == header + 15 * sizeof(double));
  CHECK(file == Mentions("'fortran_order': False, 'shape': (5, 3)"));
  std::vector<double> saved(15);
  std::memcpy(saved.data(), &file[header], file.size() - header);
  CHECK(distance(saved, iterates(loop, 5, 0)) < 1e-13);
  CHECK(read_bytes(folder.path() / "iterates/0-1.npy").size() == file.size());

  const Finished replaced(common, {.folder = folder.path(), .force = true});
  CHECK(!std::filesystem::exists(folder.path() / "iterates/0-0.npy"));
}

}  // namespace
}  // namespace edas::test
