#include "parts/stepsizes/theory.hpp"

#include <doctest/doctest.h>

#include "edas/random.hpp"
#include "parts/stepsizes/catalogue.hpp"
#include "support/files.hpp"

namespace edas {
namespace {

using doctest::Approx;

const ProblemFacts problem{.mu = 2, .smoothness = 6};
const Spectrum positive{.lambda_2 = 0.81, .lambda_n = 0.25, .spectral_gap = 0.19};
const Spectrum even_ring{.lambda_2 = 0.81, .lambda_n = 1e-16, .spectral_gap = 0.19};
const StepsizeSpec theory{"theory", {{{"theta", 6.0}}}};
constexpr double least_m = 24 * 6 * (9 / 0.5) / 0.1;

bool mentions(const std::string& text, std::string_view words) {
  return text.find(words) != std::string::npos;
}

/// For lambda_n, theta and m in turn: y when it holds, n when not, ? when unknown.
std::string verdicts(const Stepsize& stepsize, const ProblemFacts& facts, const Spectrum& spectrum,
                     std::size_t agents = 10) {
  std::string letters;
  for (const TheoremCondition& condition : theorem_conditions(stepsize, facts, spectrum, agents)) {
    letters += !condition.holds ? '?' : *condition.holds ? 'y' : 'n';
  }
  return letters;
}

TEST_CASE("each stepsize type resolves to its formula") {
  const auto at_10 = [](const StepsizeSpec& spec, const Spectrum& spectrum, std::size_t agents) {
    return make_stepsize(spec, problem, spectrum, agents).at(10);
  };
  CHECK(at_10({"constant", {{{"value", 0.25}}}}, {}, 10) == 0.25);
  CHECK(at_10({"diminishing", {{{"scale", 20.0}, {"offset", 30.0}}}}, {}, 10) == 0.5);
  CHECK(at_10({"theory", {{{"theta", 6.0}, {"m", 2.0}}}}, even_ring, 10) == 0.25);
  CHECK(3 / at_10(theory, positive, 10) == Approx(10 + least_m).epsilon(1e-12));
  CHECK(3 / at_10(theory, {}, 1) == Approx(10 + 24 * 6 * 9).epsilon(1e-12));
}

TEST_CASE("a theory stepsize without a least m names its key and the cures") {
  const auto refusal = [](const ProblemFacts& facts, const Spectrum& spectrum) {
    return test::input_error_of([&] { make_stepsize(theory, facts, spectrum, 10); });
  };
  CHECK(refusal(problem, even_ring).starts_with("stepsize.m:"));
  CHECK(mentions(refusal(problem, even_ring), "lambda_n = 0 "));
  CHECK(mentions(refusal(problem, even_ring), "graph.laziness"));
  CHECK(mentions(refusal(problem, {}), "spectrum"));
  CHECK_FALSE(mentions(refusal(problem, {}), "graph.laziness"));
  CHECK(mentions(refusal({.mu = 1}, positive), "Set stepsize.m"));
  CHECK(mentions(refusal({}, positive), "diminishing"));
  CHECK(mentions(refusal({.mu = 0, .smoothness = 1}, positive), "diminishing"));
}

TEST_CASE("the theorem's conditions are judged one by one") {
  CHECK(verdicts(harmonic_stepsize(3, least_m), problem, positive) == "yyy");
  CHECK(verdicts(harmonic_stepsize(3, least_m - 1), problem, positive) == "yyn");
  CHECK(verdicts(harmonic_stepsize(2.5, least_m), problem, positive) == "yny");
  CHECK(verdicts(harmonic_stepsize(3, 1e300), problem, even_ring) == "nyn");
  CHECK(verdicts(harmonic_stepsize(3, least_m), problem, {}) == "?y?");
  CHECK(verdicts(harmonic_stepsize(3, least_m), problem, {}, 1) == "yyy");
  CHECK(verdicts(harmonic_stepsize(3, least_m), {}, positive) == "y??");
  CHECK(verdicts(constant_stepsize(3), problem, positive) == "ynn");
  CHECK(theorem_conditions(harmonic_stepsize(3, 200), problem, positive, 10)[2].detail ==
        "m = 200, and the least is 25920");
}

TEST_CASE("rounding never changes the verdict on a theory stepsize") {
  Random random(3, 0);
  for (int i = 0; i < 500; ++i) {
    const double mu = 0.01 + random.uniform();
    const ProblemFacts facts{.mu = mu, .smoothness = mu + random.uniform()};
    const double gap = 1e-6 + 0.7 * random.uniform();
    const Spectrum spectrum{.lambda_2 = 1 - gap, .lambda_n = 0.2, .spectral_gap = gap};
    for (const double theta : {5.0, 5.1 + random.uniform()}) {
      const Stepsize stepsize =
          make_stepsize({"theory", {{{"theta", theta}}}}, facts, spectrum, 10);
      CHECK(verdicts(stepsize, facts, spectrum) == (theta > 5 ? "yyy" : "yny"));
    }
  }
}

}  // namespace
}  // namespace edas
