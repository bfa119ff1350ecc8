#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "parts/problems/linear_model_samples.hpp"

namespace edas {

double dot(std::span<const double> a, std::span<const double> b);

/// H = sum over rows of curvature u u' + regularization I, which is never stored unless it is small
/// enough to factor.
class Hessian {
 public:
  static constexpr std::size_t most_factored_columns = 2000;

  Hessian(const SampleMatrix& samples, double regularization);
  ~Hessian();
  Hessian(const Hessian&) = delete;
  Hessian& operator=(const Hessian&) = delete;

  /// One for each row, with the row's weight in it.
  void set_curvatures(std::vector<double> curvatures);

  const std::vector<double>& diagonal() const { return diagonal_; }
  std::vector<double> times(const std::vector<double>& vector) const;

  bool can_factor() const { return samples_.columns() <= most_factored_columns; }
  /// Factors H unless that is done, and estimates its reciprocal condition number once its diagonal
  /// is scaled to 1. That is 0 when H is singular to rounding.
  double factor();
  /// Whether H is so far from singular that rounding cannot hide it. Factors H.
  bool is_regular() { return factor() > 1e-13; }

  /// Solves H x = b by conjugate gradients, to `tolerance` relative to b or as near as they get. It
  /// factors H when that is quicker, and the latest factors precondition later systems.
  std::vector<double> solve(const std::vector<double>& b, double tolerance);

  /// Applies the inverse of the latest factors, or else of the diagonal.
  std::vector<double> precondition(std::vector<double> vector) const;

 private:
  struct Factors;
  bool iterate(const std::vector<double>& b, double tolerance, std::size_t most_steps,
               std::vector<double>& x) const;

  const SampleMatrix& samples_;
  double regularization_;
  std::size_t steps_per_factoring_ = 0;
  std::vector<double> curvatures_;
  std::vector<double> diagonal_;
  std::unique_ptr<Factors> factors_;
  bool factors_are_current_ = false;
};

}  // namespace edas
