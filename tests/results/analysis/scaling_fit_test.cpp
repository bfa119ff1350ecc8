#include "results/analysis/scaling_fit.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace edas {
namespace {

using doctest::Approx;

TEST_CASE("the fit recovers a power law, and leaves out points without a logarithm") {
  std::vector<SizedTransient> points{{5, 0, 200}};
  for (const double n : {10, 20, 40, 80}) {
    const double gap = 9 / (n * n);
    points.push_back({n, gap, 6 * n / std::pow(gap, 1.5)});
  }
  const ScalingFit fit = fit_scaling(points).value();
  CHECK(fit.constant.value == Approx(6).epsilon(1e-12));
  CHECK(fit.exponent.value == Approx(1.5).epsilon(1e-12));
  CHECK(fit.exponent.standard_error < 1e-12);
}

TEST_CASE("the fit's standard errors are those of a regression") {
  // Through (1, 1), (2, 3), (3, 2): y = 1 + x / 2, with a residual variance of 1.5.
  const auto point = [](double x, double y) {
    return SizedTransient{7, std::exp(-x), 7 * std::exp(y)};
  };
  const ScalingFit fit = fit_scaling({point(1, 1), point(2, 3), point(3, 2)}).value();
  CHECK(fit.exponent.value == Approx(0.5));
  CHECK(fit.constant.value == Approx(std::exp(1)));
  CHECK(fit.exponent.standard_error == Approx(std::sqrt(0.75)));
  CHECK(fit.constant.standard_error == Approx(std::exp(1) * std::sqrt(3.5)));

  const ScalingFit line = fit_scaling({point(1, 1), point(2, 3)}).value();
  CHECK(line.exponent.value == Approx(2));
  CHECK_FALSE(known(line.exponent.standard_error));
  CHECK_FALSE(known(line.constant.standard_error));
}

TEST_CASE("there is no fit without two different gaps") {
  CHECK_FALSE(fit_scaling({}).has_value());
  CHECK_FALSE(fit_scaling({{10, 0.5, 200}}).has_value());
  CHECK_FALSE(fit_scaling({{10, 0.5, 200}, {20, 0.5 + 1e-15, 300}}).has_value());
  CHECK_FALSE(fit_scaling({{10, 0.5, 200}, {10, 0.50001, 3000}}).has_value());
}

}  // namespace
}  // namespace edas
