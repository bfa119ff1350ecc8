#include "parts/problems/linear_model_optimum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/support/stop_scope.hpp"
#include "edas/error.hpp"

namespace edas {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

// Newton's method. A residual is the gradient's norm relative to the terms that cancel in it.
constexpr int most_newton_steps = 200;
/// Below this, a residual that no longer halves is rounding error.
constexpr double rounding_residual = 1e-12;
/// How often a residual at rounding may turn out to hide a long step before the search gives up.
constexpr int most_doubts = 10;
/// Newton's system is solved to a relative error of at most the first, and a quadratic's, which one
/// step settles, to the second.
constexpr double loosest_solve = 0.1;
constexpr double quadratic_solve = 1e-8;
/// Up to this ratio of H's trace to its least eigenvalue, a small gradient proves a small error.
constexpr double safe_condition = 1e10;
/// Beyond it, the next step's squared length must be at most this share of x's.
constexpr double negligible_step = 1e-10;
/// A prediction has settled when a step moves it by less than this share.
constexpr double settled_shift = 1e-3;
/// Armijo's rule: a step must gain this share of what its slope promises, to within rounding.
constexpr double sufficient_decrease = 1e-4;
constexpr double objective_rounding = 1e-14;

[[noreturn]] void refuse_unregularized(std::string_view reason, std::string_view other_cure = "") {
  throw InputError(
      fmt::format("problem.regularization: 0 cannot be used, because {}. Use a "
                  "positive value, such as 0.001{}.",
                  reason, other_cure));
}

[[noreturn]] void refuse_separable() {
  refuse_unregularized(
      "a plane separates the classes, wholly or in part, so the loss falls for ever and has no "
      "minimiser");
}

void require_full_rank(const SampleMatrix& samples, Hessian& hessian) {
  const std::size_t dimension = samples.shards().dimension;
  if (dimension > samples.rows()) {
    refuse_unregularized(
        fmt::format("{} samples cannot determine {} coefficients, so the minimiser is not unique",
                    samples.rows(), dimension));
  }
  hessian.set_curvatures(samples.weights());
  for (std::size_t j = 0; j < dimension; ++j) {
    if (j < samples.columns() && samples.feature(j) == j && hessian.diagonal()[j] > 0) continue;
    refuse_unregularized(fmt::format(
        "feature {} (counting from 1) is 0 in every sample in use, so the minimiser is not unique",
        j + 1));
  }
  if (!hessian.can_factor()) {
    refuse_unregularized(
        fmt::format("a unique minimiser can be confirmed for at most {} features, and there are {}",
                    Hessian::most_factored_columns, dimension));
  }
  if (!hessian.is_regular()) {
    refuse_unregularized(
        "the features, with the bias, are linearly dependent to within rounding, so the minimiser "
        "is not unique",
        ", or leave out a redundant column; problem.data.standardize helps if one has a large "
        "offset");
  }
}

class NewtonSearch {
 public:
  NewtonSearch(const SampleMatrix& samples, Loss loss, double regularization, Hessian& hessian)
      : samples_(samples),
        targets_(samples.shards().targets),
        loss_(loss),
        regularization_(regularization),
        hessian_(hessian),
        x_(samples.columns(), 0),
        predictions_(samples.rows(), 0) {}

  std::vector<double> run() {
    double previous = std::numeric_limits<double>::infinity();
    bool settled = true;
    int doubts = 0;
    for (int step = 0; step < most_newton_steps; ++step) {
      stop_point();
      const double residual = differentiate();
      if (!std::isfinite(residual)) break;
      const bool stalled = residual < rounding_residual && residual > previous / 2;
      if (settled && (residual <= epsilon || stalled)) {
        if (is_resolved()) return x_;
        if (++doubts > most_doubts) break;
      }
      if (may_be_separable() && (separates() || !hessian_.is_regular())) refuse_separable();
      previous = residual;
      // The system is solved no further than the step can use.
      const double wanted =
          loss_ == Loss::squared ? quadratic_solve : std::min(loosest_solve, residual);
      const double down_to_rounding = epsilon / 10 / residual;
      settled =
          advance(hessian_.solve(descent_, std::clamp(down_to_rounding, wanted, loosest_solve)));
    }
    if (may_be_separable()) refuse_separable();
    throw InputError(fmt::format(
        "problem.regularization: at {}, the problem is too ill-conditioned to find its minimiser "
        "to rounding error. Raise it, or set problem.data.standardize to true.",
        regularization_));
  }

 private:
  bool may_be_separable() const { return loss_ == Loss::logistic && regularization_ == 0; }

  /// When H is nearly singular, the gradient can be down to rounding far from the minimiser.
  bool is_resolved() {
    const std::vector<double>& diagonal = hessian_.diagonal();
    const double trace = std::accumulate(diagonal.begin(), diagonal.end(), 0.0);
    if (trace <= safe_condition * regularization_ || !hessian_.can_factor() ||
        hessian_.is_regular()) {
      return true;
    }
    if (hessian_.factor() < epsilon) return false;
    const std::vector<double> step = hessian_.precondition(descent_);
    return dot(step, step) <= negligible_step * dot(x_, x_);
  }

  bool separates() const {
    for (std::size_t row = 0; row < samples_.rows(); ++row) {
      if (predictions_[row] * targets_[row] <= 0) return false;
    }
    return true;
  }

  /// Updates the predictions, the gradient and the Hessian. Returns the gradient's norm relative to
  /// that of the terms which cancel in it, in units that make the Hessian's diagonal 1. Rounding
  /// keeps this from falling far below the machine epsilon.
  double differentiate() {
    descent_ = x_;
    for (double& value : descent_) value *= -regularization_;
    std::vector<double> magnitude(x_.size(), 0);
    std::vector<double> curvatures(samples_.rows());
    for (std::size_t row = 0; row < samples_.rows(); ++row) {
      double prediction = 0;
      double reach = 0;
      samples_.for_each(row, [&](std::size_t j, double value) {
        prediction += value * x_[j];
        reach += std::abs(value * x_[j]);
      });
      predictions_[row] = prediction;
      const double weight = samples_.weights()[row];
      const LossSlopes slopes = loss_slopes(loss_, prediction, targets_[row]);
      const double slope = weight * slopes.first;
      curvatures[row] = weight * slopes.second;
      const double size = std::abs(slope) + curvatures[row] * reach;
      samples_.for_each(row, [&](std::size_t j, double value) {
        descent_[j] -= slope * value;
        magnitude[j] += size * std::abs(value);
      });
    }
    hessian_.set_curvatures(std::move(curvatures));

    double gradient = 0;
    double terms = 0;
    for (std::size_t j = 0; j < x_.size(); ++j) {
      const double unit = std::sqrt(hessian_.diagonal()[j]);
      gradient = std::hypot(gradient, descent_[j] / unit);
      terms = std::hypot(terms, magnitude[j] / unit);
    }
    return gradient == 0 ? 0 : gradient / std::max(terms, gradient);
  }

  /// The logistic objective at x + length * step, where `shifts` are the step's predictions.
  double objective(const std::vector<double>& step, const std::vector<double>& shifts,
                   double length) const {
    double sum = 0;
    for (std::size_t row = 0; row < samples_.rows(); ++row) {
      sum += samples_.weights()[row] *
             loss_of(loss_, predictions_[row] + length * shifts[row], targets_[row]);
    }
    for (std::size_t j = 0; j < x_.size(); ++j) {
      const double moved = x_[j] + length * step[j];
      sum += regularization_ / 2 * moved * moved;
    }
    return sum;
  }

  /// Takes as much of the step as lowers f. Returns whether the predictions have settled: on
  /// separable data the gradient vanishes too, while they keep growing.
  bool advance(const std::vector<double>& step) {
    double length = 1;
    bool settled = true;
    if (loss_ == Loss::logistic) {
      std::vector<double> shifts(samples_.rows());
      double largest = 0;
      for (std::size_t row = 0; row < samples_.rows(); ++row) {
        shifts[row] = samples_.dot(row, step.data());
        largest = std::max(largest, std::abs(shifts[row]));
        settled =
            settled && std::abs(shifts[row]) < settled_shift * (1 + std::abs(predictions_[row]));
      }
      // The loss's third derivative is at most its second, so a shift of at most 1 always helps.
      const double start = largest > 1 ? objective(step, shifts, 0) : 0;
      const double slope = dot(descent_, step);
      while (length * largest > 1 &&
             objective(step, shifts, length) >
                 start * (1 + objective_rounding) - sufficient_decrease * length * slope) {
        length /= 2;
      }
    }
    for (std::size_t j = 0; j < x_.size(); ++j) x_[j] += length * step[j];
    return settled;
  }

  const SampleMatrix& samples_;
  const std::vector<double>& targets_;
  Loss loss_;
  double regularization_;
  Hessian& hessian_;
  std::vector<double> x_;
  std::vector<double> predictions_;
  std::vector<double> descent_;  ///< minus the gradient
};

}  // namespace

LossSlopes loss_slopes(Loss loss, double prediction, double target) {
  if (loss == Loss::squared) return {prediction - target, 1};
  const double margin = target * prediction;
  const double small = std::exp(-std::abs(margin));
  const double miss = (margin > 0 ? small : 1) / (1 + small);
  return {-target * miss, small / ((1 + small) * (1 + small))};
}

std::vector<double> find_optimum(const SampleMatrix& samples, Loss loss, double regularization,
                                 Hessian& hessian) {
  if (regularization == 0) require_full_rank(samples, hessian);
  return NewtonSearch(samples, loss, regularization, hessian).run();
}

}  // namespace edas
