#include "results/analysis/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/support/statistics.hpp"

namespace edas {

double Estimate::standard_error() const {
  if (!has_spread()) return 0;
  double squares = 0;
  for (const double share : shares) squares += share * share;
  const auto count = static_cast<double>(groups);
  return std::sqrt(squares * count / (count - 1));
}

double Estimate::margin() const {
  return has_spread() ? student_factor(static_cast<double>(groups)) * standard_error() : 0;
}

void Estimate::assume_error(double error) {
  groups = TrialGroups::most;
  shares = {error};
}

Estimate& Estimate::add(double factor, const Estimate& other) {
  value += factor * other.value;
  groups = std::max(groups, other.groups);
  for (std::size_t group = 0; group < other.groups; ++group) {
    shares[group] += factor * other.shares[group];
  }
  return *this;
}

Estimate operator+(Estimate a, const Estimate& b) { return a.add(1, b); }
Estimate operator-(Estimate a, const Estimate& b) { return a.add(-1, b); }
Estimate operator*(double factor, const Estimate& a) { return Estimate().add(factor, a); }

Estimate logarithm(const Estimate& a) {
  Estimate result = 1 / a.value * a;
  result.value = std::log(a.value);
  return result;
}

Estimate error_at(const Curve& curve, std::size_t row, std::string_view column) {
  const TrialGroups& groups = curve.groups;
  if (groups.size() == 0) return {curve[column][row]};
  const double trials = std::accumulate(groups.trials.begin(), groups.trials.end(), 0.0);
  const double* sums = &groups.sums[row * groups.size()];
  Estimate error{std::accumulate(sums, sums + groups.size(), 0.0) / trials, groups.size()};
  for (std::size_t group = 0; group < groups.size(); ++group) {
    error.shares[group] = (sums[group] - groups.trials[group] * error.value) / trials;
  }
  return error;
}

}  // namespace edas
