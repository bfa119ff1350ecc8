// Algorithms and problems that are written against the public headers alone.
#include <doctest/doctest.h>

#include <cmath>
#include <edas/edas.hpp>

namespace {

/// DSGD on half the gradient's negation, twice over, which exercises each kind of arithmetic.
class Roundabout : public edas::Algorithm {
  void send(edas::Agent& agent) const override {
    edas::Vector half = agent.temporary();
    half = -agent.gradient() / 4;
    half *= 2;
    agent.for_each(half, [](std::span<double> values, edas::Random&) {
      for (double& value : values) value *= 2;
    });
    agent.message(0) = agent.x() + agent.alpha() * edas::map([](double v) { return v; }, half);
  }
  void receive(edas::Agent& agent) const override { agent.x() = agent.mixed(0); }
};

class Undeclared : public edas::Algorithm {
  void send(edas::Agent& agent) const override { agent.state(0) = 1; }
  void receive(edas::Agent& /*agent*/) const override {}
};

/// The quadratic problem with curvatures 1, 2, 3 and centres (i, -i), written in either style.
class Bowl : public edas::Problem {
 public:
  explicit Bowl(edas::ProblemSetting& setting)
      : whole_(setting.options.choice("style") == "whole") {}
  edas::ProblemFacts facts() const override { return {.optimum = {8.0 / 6, -8.0 / 6}}; }

  void gradient(edas::GradientQuery& query) const override {
    const edas::Vector noise = query.normal();
    if (whole_) {
      query.gradient = query.lookup(curvatures_) * (query.x - query.lookup(centers_));
    } else {
      query.for_each(
          [&](std::size_t i, std::span<const double> x, std::span<double> g, edas::Random&) {
            for (std::size_t j = 0; j < 2; ++j)
              g[j] = curvatures_[i] * (x[j] - centers_[2 * i + j]);
          });
    }
    query.gradient += 0.1 * noise;
  }

 private:
  bool whole_;
  std::vector<double> curvatures_{1, 2, 3};
  std::vector<double> centers_{0, 0, 1, -1, 2, -2};
};

void register_once() {
  static const bool done = [] {
    edas::register_algorithm<Roundabout>({.name = "test_roundabout", .message = {{}}});
    edas::register_algorithm<Undeclared>({.name = "test_undeclared"});
    edas::register_problem<Bowl>(
        {.name = "bowl", .options = {{.name = "style", .choices = {"whole", "each"}}}});
    return true;
  }();
  REQUIRE(done);
}

std::vector<double> final_errors(const std::vector<std::string>& settings) {
  const edas::Results results = edas::run_json(R"({"trials": 17, "rounds": 50,
    "graph": {"type": "path", "nodes": 3}, "algorithms": ["dsgd", "sgd"],
    "problem": {"type": "quadratic", "curvature": [1, 2, 3], "centers": [[0, 0], [1, -1], [2, -2]]},
    "stepsize": {"type": "diminishing", "scale": 2, "offset": 20},
    "sweep": {"network": [{}, {"policy": "wait", "loss": 0.3}, {"policy": "stale", "activity": 0.6}]}})",
                                               {.settings = settings});
  std::vector<double> errors;
  for (const edas::CaseResult& result : results.cases) {
    for (const edas::AlgorithmResult& algorithm : result.algorithms)
      errors.push_back(algorithm.curve.back().error);
  }
  return errors;
}

}  // namespace

TEST_CASE("registered algorithms and problems match their built-in twins under every policy") {
  register_once();
  const std::vector<double> builtin = final_errors({});
  for (const std::string setting :
       {R"(algorithms=["test_roundabout", "sgd"])", R"(problem={"type": "bowl"})",
        R"(problem={"type": "bowl", "style": "each"})"}) {
    const std::vector<double> found = final_errors({setting});
    REQUIRE(found.size() == 6);
    for (std::size_t i = 0; i < 6; ++i)
      CHECK_MESSAGE(std::abs(found[i] / builtin[i] - 1) < 1e-9, setting);
  }
}

TEST_CASE("mistakes in an extension are reported") {
  register_once();
  CHECK_THROWS_AS(edas::register_algorithm<Roundabout>({.name = "test_roundabout"}),
                  std::invalid_argument);
  CHECK_THROWS_AS(edas::register_problem<Bowl>({.name = "bowl"}), std::invalid_argument);
  CHECK_THROWS_WITH(final_errors({R"(algorithms=["test_undeclared"])"}),
                    doctest::Contains("state_vectors"));
}
