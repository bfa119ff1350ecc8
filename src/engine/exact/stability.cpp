// At a constant stepsize each mode's state is multiplied by a fixed matrix, which is stable when
// its spectral radius is at most 1. It is exactly 1 for what a method conserves.
#include "engine/exact/stability.hpp"

#include <Eigen/Core>
#include <cmath>

#include "engine/exact/modes.hpp"

namespace edas {
namespace {

/// By Gelfand's formula, from the norm of a high power.
bool grows(Eigen::MatrixXd matrix) {
  constexpr int squarings = 26;
  constexpr double slowest_growth = 2e-6;  // above what a conserved sum's drift can pass for
  double log_radius = 0;
  for (int squaring = 0; squaring <= squarings; ++squaring) {
    const double norm = matrix.cwiseAbs().maxCoeff();
    if (norm == 0) return false;
    log_radius += std::ldexp(std::log(norm), -squaring);
    matrix /= norm;
    matrix = matrix.lazyProduct(matrix).eval();
  }
  return !(log_radius <= slowest_growth);
}

class StabilityTest {
 public:
  StabilityTest(const LinearFlow& linear, double curvature, const std::vector<Mode>& modes)
      : count_(modes.size()),
        states_(Modes::states_of(linear)),
        modes_(linear, curvature, modes, states_) {}

  bool coefficients_settle(double alpha) {
    warm_up(alpha);
    const std::vector<double> before = modes_.coefficients();
    modes_.iterate(alpha, late);
    return before == modes_.coefficients();
  }

  bool is_stable(double alpha) {
    warm_up(alpha);
    for (std::size_t row = 0; row < states_; ++row) {
      for (std::size_t column = 0; column < states_; ++column)
        modes_.column(row, column) = row == column ? 1 : 0;
    }
    modes_.iterate(alpha, late);
    const auto size = static_cast<Eigen::Index>(states_);
    for (std::size_t mode = 0; mode < count_; ++mode) {
      const auto entry = [&](Eigen::Index row, Eigen::Index column) {
        return modes_.column(row, column).target().data[mode];
      };
      if (grows(Eigen::MatrixXd::NullaryExpr(size, size, entry))) return false;
    }
    return true;
  }

 private:
  static constexpr double late = 1e9;  // as k

  /// Lets a coefficient such as the previous stepsize reach its lasting value.
  void warm_up(double alpha) {
    modes_.start(alpha);
    for (std::size_t i = 0; i < modes_.coefficients().size(); ++i) modes_.iterate(alpha, late);
  }

  std::size_t count_;
  std::size_t states_;
  Modes modes_;
};

}  // namespace

std::optional<Stability> find_stability(const Scenario& scenario, double curvature,
                                        const std::vector<double>& gaps) {
  if (!scenario.info.flow) return std::nullopt;
  const LinearFlow linear(scenario);
  if (!linear.obstacle().empty()) return std::nullopt;
  // The least eigenvalue is the likeliest to fail, so it comes first.
  std::vector<Mode> modes;
  for (auto gap = gaps.rbegin(); gap != gaps.rend() && !scenario.info.centralised; ++gap)
    modes.push_back({.gap = *gap});
  modes.push_back({});
  StabilityTest test(linear, curvature, modes);

  constexpr double ratio = 1.5;
  constexpr int halvings = 20;
  const double least = 1e-4 / curvature;
  double stable = 1e6 / curvature;
  if (!test.coefficients_settle(1 / curvature) || test.is_stable(stable)) return std::nullopt;
  while (stable >= least && !test.is_stable(stable)) stable /= ratio;
  if (stable < least) return Stability{};
  double unstable = ratio * stable;
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = (stable + unstable) / 2;
    (test.is_stable(middle) ? stable : unstable) = middle;
  }
  return Stability{stable, test.is_stable(least)};
}

}  // namespace edas
