#include "parts/stepsizes/theory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "edas/error.hpp"

namespace edas {
namespace {

/// Rounding must not decide a condition that holds with equality, such as an even ring's
/// lambda_n = 0, or a theta that was divided by mu and multiplied back.
constexpr double rounding = 1e-12;

/// One agent has W = 1, and no slow mode.
Spectrum spectrum_of_theorem(const Spectrum& spectrum, std::size_t agents) {
  return agents == 1 ? Spectrum{.lambda_2 = 0, .lambda_n = 1, .spectral_gap = 1} : spectrum;
}

double without_rounding(double eigenvalue) {
  return std::abs(eigenvalue) <= rounding ? 0 : eigenvalue;
}

bool strongly_convex(const ProblemFacts& problem) { return problem.mu.value_or(0) > 0; }

/// The theorem's lower bound on m, or else why there is none.
struct BoundOnM {
  std::optional<double> value{};
  std::string obstacle{};
  bool impossible = false;  ///< no m can do, as opposed to the bound being unknown
};

BoundOnM bound_on_m(double theta, const ProblemFacts& problem, const Spectrum& spectrum) {
  if (spectrum.lambda_n && *spectrum.lambda_n <= rounding) {
    return {.obstacle = fmt::format("lambda_n = {:.4g} is not positive",
                                    without_rounding(*spectrum.lambda_n)),
            .impossible = true};
  }
  if (!spectrum.lambda_n || !spectrum.lambda_2) {
    return {.obstacle = "the spectrum of W is unknown for a directed or very large graph"};
  }
  if (!strongly_convex(problem) || !problem.smoothness) {
    return {.obstacle = "the problem does not give both mu > 0 and L"};
  }
  const double gap = spectrum.spectral_gap.value_or(1 - *spectrum.lambda_2);
  const double root_gap = gap / (1 + std::sqrt(std::max(*spectrum.lambda_2, 0.0)));  // 1 - sqrt
  const double condition = *problem.smoothness / *problem.mu;
  const double bound =
      24 * theta * std::max(1.0, condition * condition / std::sqrt(*spectrum.lambda_n)) / root_gap;
  if (!std::isfinite(bound)) return {.obstacle = "its bound overflows", .impossible = true};
  return {.value = bound};
}

TheoremCondition positive_spectrum_condition(const Spectrum& spectrum) {
  TheoremCondition condition{.statement = "lambda_n > 0", .detail = "lambda_n is unknown"};
  if (spectrum.lambda_n) {
    condition.holds = *spectrum.lambda_n > rounding;
    condition.detail = fmt::format("lambda_n = {:.4g}", without_rounding(*spectrum.lambda_n));
  }
  return condition;
}

}  // namespace

double least_theorem_offset(double theta, const ProblemFacts& problem, const Spectrum& spectrum,
                            std::size_t agents) {
  const Spectrum known = spectrum_of_theorem(spectrum, agents);
  const BoundOnM bound = bound_on_m(theta, problem, known);
  if (bound.value) return *bound.value;
  const bool needs_laziness = known.lambda_n.value_or(1) <= rounding;
  throw InputError(fmt::format(
      "stepsize.m: the theorem gives no least m to default to, because {}. Set stepsize.m{}.",
      bound.obstacle, needs_laziness ? ", or raise graph.laziness to make it positive" : ""));
}

std::vector<TheoremCondition> theorem_conditions(const Stepsize& stepsize,
                                                 const ProblemFacts& problem,
                                                 const Spectrum& spectrum, std::size_t agents) {
  const Spectrum known = spectrum_of_theorem(spectrum, agents);
  TheoremCondition large_theta{.statement = "theta > 5"};
  TheoremCondition large_m{
      .statement = "m >= 24 theta max(1, L^2 / (mu^2 sqrt(lambda_n))) / (1 - sqrt(lambda_2))"};

  if (!stepsize.harmonic) {
    large_theta.holds = large_m.holds = false;
    large_theta.detail = large_m.detail =
        fmt::format("the stepsize is {}, not theta / (mu (k + m))",
                    stepsize.constant ? "constant" : stepsize.formula);
  } else if (!problem.mu) {
    large_theta.detail = large_m.detail = "mu is unknown";
  } else {
    const auto [scale, offset] = *stepsize.harmonic;
    const double theta = scale * *problem.mu;
    large_theta.holds = theta > 5 * (1 + rounding);
    large_theta.detail = fmt::format("theta = {:.6g}", theta);

    const BoundOnM bound = bound_on_m(theta, problem, known);
    large_m.detail = fmt::format("m = {:.6g}, ", offset);
    if (bound.value) {
      large_m.holds = offset >= *bound.value * (1 - rounding);
      large_m.detail += fmt::format("and the least is {:.6g}", *bound.value);
    } else if (bound.impossible) {
      large_m.holds = false;
      large_m.detail += "and none is enough, because " + bound.obstacle;
    } else {
      large_m.detail += "but " + bound.obstacle;
    }
  }
  return {positive_spectrum_condition(known), large_theta, large_m};
}

}  // namespace edas
