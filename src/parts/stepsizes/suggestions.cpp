#include "parts/stepsizes/suggestions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "files/text/cells.hpp"

namespace edas {
namespace {

std::string suggest_harmonic(double scale, double first_step) {
  return fmt::format(
      R"(Set the stepsize to {{"type": "diminishing", "scale": {:.6g}, "offset": {:.6g}}}.)", scale,
      parse_number(fmt::format("{:.2g}", scale / first_step)).value_or(scale / first_step));
}

}  // namespace

std::string suggest_smaller(const Stepsize& stepsize, const ProblemFacts& problem) {
  double first = stepsize.first() / 4;
  if (problem.smoothness.value_or(0) > 0) first = std::min(first, 0.25 / *problem.smoothness);
  if (stepsize.harmonic) return suggest_harmonic(stepsize.harmonic->scale, first);
  return fmt::format(R"(Set the stepsize to {{"type": "constant", "value": {:.2g}}}.)", first);
}

std::string suggest_diminishing(const Stepsize& stepsize, double mu) {
  // The rate 1 / k needs scale * mu above 1/2, and stale messages use up some of that.
  constexpr double theta = 4;
  return suggest_harmonic(theta / mu, stepsize.first());
}

}  // namespace edas
