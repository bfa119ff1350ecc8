#include "parts/problems/linear_model_hessian.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/support/stop_scope.hpp"

namespace edas {

/// Cholesky factors of H scaled to a unit diagonal, so that the features' units do not matter.
struct Hessian::Factors {
  Eigen::VectorXd scale;
  Eigen::LLT<Eigen::MatrixXd> cholesky;
  double reciprocal_condition = 0;
};

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Hessian::Hessian(const SampleMatrix& samples, double regularization)
    : samples_(samples), regularization_(regularization) {
  double product_cost = 1;
  double factoring_cost = std::pow(static_cast<double>(samples.columns()), 3) / 12;
  for (std::size_t row = 0; row < samples.rows(); ++row) {
    const auto entries = static_cast<double>(samples.entries(row));
    product_cost += 2 * entries;
    factoring_cost += entries * entries / 2;
  }
  steps_per_factoring_ = static_cast<std::size_t>(std::min(factoring_cost / product_cost, 1000.0));
}

Hessian::~Hessian() = default;

void Hessian::set_curvatures(std::vector<double> curvatures) {
  if (curvatures == curvatures_) return;
  curvatures_ = std::move(curvatures);
  factors_are_current_ = false;
  diagonal_.assign(samples_.columns(), regularization_);
  for (std::size_t row = 0; row < samples_.rows(); ++row) {
    samples_.for_each(
        row, [sum = diagonal_.data(), curvature = curvatures_[row]](std::size_t j, double value) {
          sum[j] += curvature * value * value;
        });
  }
}

std::vector<double> Hessian::times(const std::vector<double>& vector) const {
  std::vector<double> product = vector;
  for (double& value : product) value *= regularization_;
  for (std::size_t row = 0; row < samples_.rows(); ++row) {
    samples_.add(row, curvatures_[row] * samples_.dot(row, vector.data()), product.data());
  }
  return product;
}

double Hessian::factor() {
  if (factors_are_current_) return factors_->reciprocal_condition;
  const auto size = static_cast<Eigen::Index>(samples_.columns());
  factors_ = std::make_unique<Factors>();
  factors_are_current_ = true;
  factors_->scale.resize(size);
  double* scale = factors_->scale.data();
  for (const double value : diagonal_) *scale++ = value > 0 ? 1 / std::sqrt(value) : 0;

  Eigen::MatrixXd lower = Eigen::MatrixXd::Zero(size, size);
  std::vector<std::pair<Eigen::Index, double>> entries;
  for (std::size_t row = 0; row < samples_.rows(); ++row) {
    entries.clear();
    samples_.for_each(row, [&, root = std::sqrt(curvatures_[row])](std::size_t j, double value) {
      const auto index = static_cast<Eigen::Index>(j);
      if (value != 0) entries.emplace_back(index, root * value * factors_->scale[index]);
    });
    for (auto a = entries.begin(); a != entries.end(); ++a) {
      double* column = &lower(0, a->first);
      const double factor = a->second;
      for (auto b = a + 1; b != entries.end(); ++b) column[b->first] += factor * b->second;
    }
  }

  // A matrix that is singular to rounding still gives a preconditioner, once it is shifted.
  for (int attempt = 0; attempt < 10; ++attempt) {
    lower.diagonal().setConstant(attempt == 0 ? 1 : 1 + std::pow(100, attempt - 8));
    if (factors_->cholesky.compute(lower).info() != Eigen::Success) continue;
    if (attempt == 0 && std::find(diagonal_.begin(), diagonal_.end(), 0.0) == diagonal_.end()) {
      factors_->reciprocal_condition = factors_->cholesky.rcond();
    }
    break;
  }
  return factors_->reciprocal_condition;
}

std::vector<double> Hessian::precondition(std::vector<double> vector) const {
  if (!factors_) {
    for (std::size_t j = 0; j < vector.size(); ++j) vector[j] /= diagonal_[j];
    return vector;
  }
  Eigen::Map<Eigen::VectorXd> mapped(vector.data(), factors_->scale.size());
  Eigen::VectorXd scaled = factors_->scale.cwiseProduct(mapped);
  scaled = factors_->cholesky.solve(scaled);
  mapped = factors_->scale.cwiseProduct(scaled);
  return vector;
}

bool Hessian::iterate(const std::vector<double>& b, double tolerance, std::size_t most_steps,
                      std::vector<double>& x) const {
  x.assign(b.size(), 0);
  std::vector<double> residual = b;
  std::vector<double> direction = precondition(residual);
  double size = dot(residual, direction);
  const double goal = tolerance * tolerance * size;
  for (std::size_t step = 0; step < most_steps && size > goal; ++step) {
    stop_point();
    const std::vector<double> image = times(direction);
    const double curvature = dot(direction, image);
    if (!(curvature > 0)) return false;
    const double length = size / curvature;
    for (std::size_t j = 0; j < x.size(); ++j) {
      x[j] += length * direction[j];
      residual[j] -= length * image[j];
    }
    const std::vector<double> improved = precondition(residual);
    const double next_size = dot(residual, improved);
    for (std::size_t j = 0; j < x.size(); ++j) {
      direction[j] = improved[j] + next_size / size * direction[j];
    }
    size = next_size;
  }
  return size <= goal;
}

std::vector<double> Hessian::solve(const std::vector<double>& b, double tolerance) {
  constexpr std::size_t few_steps = 10;
  constexpr std::size_t most_steps = 2000;
  std::vector<double> x;
  if (!can_factor()) {
    iterate(b, tolerance, most_steps, x);
    return x;
  }
  if (!factors_are_current_ && steps_per_factoring_ > few_steps &&
      iterate(b, tolerance, steps_per_factoring_, x)) {
    return x;
  }
  if (is_regular()) return precondition(b);
  iterate(b, tolerance, few_steps, x);
  return x;
}

}  // namespace edas
