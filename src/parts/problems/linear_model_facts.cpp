#include "parts/problems/linear_model_facts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/kernels/lanczos.hpp"
#include "edas/error.hpp"
#include "parts/problems/linear_model_optimum.hpp"

namespace edas {
namespace {

struct Eigenvalue {
  double value = 0;
  bool converged = false;
};

/// Of the positive semidefinite operator that maps a vector to `apply(vector)`.
template <class Apply>
Eigenvalue largest_eigenvalue(std::size_t size, const Apply& apply) {
  constexpr std::size_t most_steps = 500;
  Lanczos lanczos(size, [&](const auto& vector, auto& product) { product = apply(vector); });
  const std::optional<double> settled = lanczos.find(Lanczos::End::greatest, most_steps);
  return {settled ? *settled : lanczos.estimate(Lanczos::End::greatest), settled.has_value()};
}

/// Forms weighted sums of one agent's rows, at a cost that does not grow with the columns.
class ShardSum {
 public:
  explicit ShardSum(const SampleMatrix& samples) : samples_(samples), sum_(samples.columns(), 0) {}

  /// With s the mean of factors[k] u_k over the rows from `first`, returns each u_k's.
  std::vector<double> correlate(std::size_t first, const std::vector<double>& factors) {
    const std::size_t size = factors.size();
    for (std::size_t k = 0; k < size; ++k) {
      samples_.add(first + k, factors[k] / static_cast<double>(size), sum_.data());
    }
    std::vector<double> products(size);
    std::size_t entries = 0;
    for (std::size_t k = 0; k < size; ++k) {
      products[k] = samples_.dot(first + k, sum_.data());
      entries += samples_.entries(first + k);
    }
    if (entries >= sum_.size()) {
      std::fill(sum_.begin(), sum_.end(), 0);
    } else {
      for (std::size_t k = 0; k < size; ++k) {
        samples_.for_each(first + k, [&](std::size_t j, double) { sum_[j] = 0; });
      }
    }
    return products;
  }

 private:
  const SampleMatrix& samples_;
  std::vector<double> sum_;
};

/// The largest eigenvalue of any shard's mean of u u', which is also that of its Gram matrix.
double largest_shard_eigenvalue(const SampleMatrix& samples) {
  const std::vector<std::size_t>& first = samples.shards().first_row;
  ShardSum sum(samples);
  double largest = 0;
  for (std::size_t agent = 0; agent + 1 < first.size(); ++agent) {
    const std::size_t size = first[agent + 1] - first[agent];
    double trace = 0;
    for (std::size_t k = 0; k < size; ++k) trace += samples.squared_norm(first[agent] + k);
    if (trace / static_cast<double>(size) <= largest) continue;
    const auto gram = [&](const auto& vector) { return sum.correlate(first[agent], vector); };
    largest = std::max(largest, largest_eigenvalue(size, gram).value);
  }
  return largest;
}

/// The least eigenvalue of the least-squares Hessian; failing that its lower bound, the
/// regularization.
double least_eigenvalue(const SampleMatrix& samples, Hessian& hessian, double regularization,
                        double upper_bound) {
  const std::size_t dimension = samples.shards().dimension;
  const std::vector<double>& diagonal = hessian.diagonal();
  if (dimension > std::min(samples.rows(), samples.columns()) ||
      std::find(diagonal.begin(), diagonal.end(), regularization) != diagonal.end()) {
    return regularization;
  }
  if (hessian.can_factor()) {
    // Through the inverse it keeps its digits, however small it is beside the largest.
    if (!hessian.is_regular()) return regularization;
    const auto inverse = [&](const auto& vector) { return hessian.precondition(vector); };
    return std::max(regularization, 1 / largest_eigenvalue(dimension, inverse).value);
  }
  const Eigenvalue gap = largest_eigenvalue(dimension, [&](const std::vector<double>& vector) {
    std::vector<double> image = hessian.times(vector);
    for (std::size_t j = 0; j < dimension; ++j) image[j] = upper_bound * vector[j] - image[j];
    return image;
  });
  const double least = upper_bound - gap.value;
  return gap.converged && least > 1e-6 * upper_bound ? std::max(regularization, least)
                                                     : regularization;
}

/// The agents' mean variance of one sample's gradient. The regularization is the same for all
/// samples, and adds none.
double sample_gradient_variance(const SampleMatrix& samples, Loss loss,
                                const std::vector<double>& x) {
  const Shards& shards = samples.shards();
  ShardSum sum(samples);
  double total = 0;
  std::vector<double> slopes;
  for (std::size_t agent = 0; agent < shards.agents(); ++agent) {
    const std::size_t first = shards.first_row[agent];
    slopes.clear();
    double squares = 0;
    for (std::size_t row = first; row < shards.first_row[agent + 1]; ++row) {
      slopes.push_back(loss_slopes(loss, samples.dot(row, x.data()), shards.targets[row]).first);
      squares += slopes.back() * slopes.back() * samples.squared_norm(row);
    }
    if (slopes.size() == 1) continue;
    const double spread = squares - dot(slopes, sum.correlate(first, slopes));
    total += std::max(spread, 0.0) / static_cast<double>(slopes.size());
  }
  return total / static_cast<double>(shards.agents());
}

/// Fourth powers of the values arise, and must stay finite.
void require_moderate_values(const SampleMatrix& samples) {
  constexpr double limit = 1e50;
  for (std::size_t row = 0; row < samples.rows(); ++row) {
    const bool features = !(samples.squared_norm(row) <= limit * limit);
    if (!features && std::abs(samples.shards().targets[row]) <= limit) continue;
    throw InputError(
        fmt::format("problem.data: a sample's {} the limit of {} in size. {}",
                    features ? "features pass" : "label passes", limit,
                    features ? "Set problem.data.standardize to true." : "Rescale the labels."));
  }
}

}  // namespace

ProblemFacts linear_model_facts(const Shards& shards, Loss loss, double regularization,
                                std::size_t batch) {
  const SampleMatrix samples(shards);
  require_moderate_values(samples);
  Hessian hessian(samples, regularization);
  const std::vector<double> optimum = find_optimum(samples, loss, regularization, hessian);

  ProblemFacts facts;
  facts.optimum.assign(shards.dimension, 0);
  for (std::size_t j = 0; j < optimum.size(); ++j) facts.optimum[samples.feature(j)] = optimum[j];
  const double smoothness =
      largest_curvature(loss) * largest_shard_eigenvalue(samples) + regularization;
  facts.smoothness = smoothness;
  facts.mu = loss == Loss::logistic
                 ? regularization
                 : least_eigenvalue(samples, hessian, regularization, smoothness);
  facts.gradient_variance =
      batch == 0 ? 0
                 : sample_gradient_variance(samples, loss, optimum) / static_cast<double>(batch);
  return facts;
}

ProblemFacts linear_model_bounds(const Shards& shards, Loss loss, double regularization) {
  const SampleMatrix samples(shards);
  require_moderate_values(samples);
  return {
      .mu = regularization,
      .smoothness = largest_curvature(loss) * largest_shard_eigenvalue(samples) + regularization,
      .dimension = shards.dimension};
}

}  // namespace edas
