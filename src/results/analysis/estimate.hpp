#pragma once

#include <array>

#include "base/model/curve.hpp"

namespace edas {

/// A number computed from the trials, with each group of trials' share in its error. Arithmetic
/// carries the shares along to first order, as a jackknife would. Two algorithms' groups hold the
/// same trials, so the noise that they share cancels in a difference.
struct Estimate {
  double value = 0;
  std::size_t groups = 0;  ///< fewer than 2 when the error is unknown, or the number is exact
  std::array<double, TrialGroups::most> shares{};

  bool has_spread() const { return groups > 1; }
  /// 0 without a spread.
  double standard_error() const;
  /// Half the width of the 95% interval, by Student's t.
  double margin() const;
  double low() const { return value - margin(); }
  double high() const { return value + margin(); }

  /// For a number whose standard error is known some other way.
  void assume_error(double error);

  /// Adds `factor` times `other`.
  Estimate& add(double factor, const Estimate& other);
};

Estimate operator+(Estimate a, const Estimate& b);
Estimate operator-(Estimate a, const Estimate& b);
Estimate operator*(double factor, const Estimate& a);
Estimate logarithm(const Estimate& a);

/// The mean error at the curve's recorded round with this index. `column` is what its groups sum.
/// On a graph that repeats, it is the mean over the period that ends there.
Estimate error_at(const Curve& curve, std::size_t row, std::string_view column = "error");

}  // namespace edas
