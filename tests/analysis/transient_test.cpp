#include "analysis/transient.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <limits>

namespace edas {
namespace {

using doctest::Approx;

/// Recorded at rounds 100, 200, ...
Curve curve_of(const std::vector<double>& errors, double excess_se = 0) {
  Curve curve{.columns = {{"error", errors}, {"error_se", std::vector(errors.size(), excess_se)}}};
  while (curve.rounds.size() < errors.size())
    curve.rounds.push_back(100 * static_cast<Round>(curve.rounds.size() + 1));
  return curve;
}

/// Whether the low end, the time and the high end are as expected, with 0 for "not reached".
bool is(const TransientTime& time, const std::array<Round, 3>& expected) {
  return std::array{time.low.value_or(0), time.round.value_or(0), time.high.value_or(0)} ==
         expected;
}

/// Against an SGD error of 1.
TransientTime time_of(const std::vector<double>& errors, double excess_se) {
  return find_transient_time(curve_of(errors, excess_se),
                             curve_of(std::vector<double>(errors.size(), 1)));
}

TEST_CASE("the transient time is the first round past 100 within twice SGD's error") {
  CHECK(is(time_of({1, 3, 2, 1}, 0), {300, 300, 300}));
  CHECK(is(time_of({1, 1, 1}, 0), {200, 200, 200}));
  CHECK(is(time_of({1, 3, 2.001}, 0), {0, 0, 0}));
  CHECK(is(time_of({1}, 0), {0, 0, 0}));
}

TEST_CASE("the interval runs from the first plausible round to after the last doubtful one") {
  // The margin is 0.196.
  CHECK(is(time_of({5, 2.197, 2.195, 1.9, 1.7, 1.805, 1.803, 1.5}, 0.1), {300, 400, 700}));
  CHECK(is(time_of({5, 3, 1.5, 1.9}, 0.1), {300, 300, 0}));
  CHECK(is(time_of({5, 3, 2.1}, 0.1), {300, 0, 0}));
}

TEST_CASE("one trial has a transient time but no interval") {
  CHECK(is(time_of({5, 3, 1, 1}, std::numeric_limits<double>::quiet_NaN()), {0, 300, 0}));
}

TEST_CASE("there is no transient time when either curve diverged") {
  Curve diverged = curve_of({1, 1});
  diverged.diverged_round = 300;
  CHECK(is(find_transient_time(diverged, curve_of({1, 1, 1})), {0, 0, 0}));
  CHECK(is(find_transient_time(curve_of({1, 1, 1}), diverged), {0, 0, 0}));
}

TEST_CASE("the fit recovers a power law, and leaves out points without a logarithm") {
  std::vector<SizedTransient> points{{5, 0, 200}};
  for (const double n : {10, 20, 40, 80}) {
    const double gap = 9 / (n * n);
    points.push_back({n, gap, 6 * n / std::pow(gap, 1.5)});
  }
  const ScalingFit fit = fit_scaling(points).value();
  CHECK(fit.constant == Approx(6).epsilon(1e-12));
  CHECK(fit.exponent == Approx(1.5).epsilon(1e-12));
  CHECK(fit.exponent_se.value() < 1e-12);
}

TEST_CASE("the fit's standard errors are those of a regression") {
  // Through (1, 1), (2, 3), (3, 2): y = 1 + x / 2, with a residual variance of 1.5.
  const auto point = [](double x, double y) {
    return SizedTransient{7, std::exp(-x), 7 * std::exp(y)};
  };
  const ScalingFit fit = fit_scaling({point(1, 1), point(2, 3), point(3, 2)}).value();
  CHECK(fit.exponent == Approx(0.5));
  CHECK(fit.constant == Approx(std::exp(1)));
  CHECK(fit.exponent_se.value() == Approx(std::sqrt(0.75)));
  CHECK(fit.constant_se.value() == Approx(std::exp(1) * std::sqrt(3.5)));

  const ScalingFit line = fit_scaling({point(1, 1), point(2, 3)}).value();
  CHECK(line.exponent == Approx(2));
  CHECK_FALSE(line.exponent_se.has_value());
  CHECK_FALSE(line.constant_se.has_value());
}

TEST_CASE("there is no fit without two different gaps") {
  CHECK_FALSE(fit_scaling({}).has_value());
  CHECK_FALSE(fit_scaling({{10, 0.5, 200}}).has_value());
  CHECK_FALSE(fit_scaling({{10, 0.5, 200}, {20, 0.5 + 1e-15, 300}}).has_value());
  CHECK_FALSE(fit_scaling({{10, 0.5, 200}, {10, 0.50001, 3000}}).has_value());
}

}  // namespace
}  // namespace edas
