#include <map>
#include <numeric>

#include "base/kernels/barrier.hpp"
#include "parts/problems/perceptron.hpp"
#include "parts/problems/sample_gradient.hpp"

namespace edas {
namespace {

/// A pass over every sample of some shards. It is cut into stripes by its sizes alone, and their
/// sums are added in order.
class WholePass {
 public:
  WholePass(const Perceptron& model, const Shards& shards)
      : model_(model),
        shards_(shards),
        cost_(model.sample_cost(shards) * static_cast<double>(shards.rows())) {
    constexpr double least_stripe_cost = 1e6;
    constexpr double most_stripes = 16;
    stripes_ = std::min(shards.rows(), static_cast<std::size_t>(std::clamp(
                                           cost_ / least_stripe_cost, 1.0, most_stripes)));
  }

  double cost() const { return cost_; }

  Goodness operator()(std::span<const double> x, std::span<double> gradient, double rho) const {
    std::vector<Goodness> parts(stripes_);
    std::vector<double> gradients(stripes_ * gradient.size());
    run_to_barrier(stripes_, true, [&](std::size_t stripe) {
      parts[stripe] =
          run_stripe(stripe, x, gradient.empty() ? nullptr : &gradients[stripe * x.size()]);
    });
    Goodness total{.loss = rho / 2 * std::inner_product(x.begin(), x.end(), x.begin(), 0.0)};
    for (std::size_t j = 0; j < gradient.size(); ++j) gradient[j] = rho * x[j];
    for (std::size_t stripe = 0; stripe < stripes_; ++stripe) {
      total.loss += parts[stripe].loss;
      total.accuracy += parts[stripe].accuracy;
      for (std::size_t j = 0; j < gradient.size(); ++j)
        gradient[j] += gradients[stripe * x.size() + j];
    }
    total.accuracy /= static_cast<double>(shards_.rows());
    return total;
  }

 private:
  Goodness run_stripe(std::size_t stripe, std::span<const double> x, double* gradient) const {
    const std::size_t first = stripe * shards_.rows() / stripes_;
    const std::size_t end = (stripe + 1) * shards_.rows() / stripes_;
    std::size_t agent = 0;
    const auto sample = [&](std::size_t index) {
      while (shards_.first_row[agent + 1] <= first + index) ++agent;
      return WeightedRow{first + index,
                         1 / static_cast<double>(shards_.agents() * shard_size(shards_, agent))};
    };
    return model_.pass(shards_, end - first, sample, x.data(), 0, gradient);
  }

  Perceptron model_;
  const Shards& shards_;
  double cost_;
  std::size_t stripes_ = 1;
};

double share_of_commonest(const Shards& shards) {
  std::map<double, double> counts;
  double most = 0;
  for (const double target : shards.targets) most = std::max(most, ++counts[target]);
  return most / static_cast<double>(shards.rows());
}

}  // namespace

Objective sampled_objective(const Perceptron& model, const Shards& shards, double rho) {
  const WholePass pass(model, shards);
  Objective objective{.offers = means::loss | means::gradient,
                      .training = [=](auto x, auto gradient) { return pass(x, gradient, rho); },
                      .costs = {.training = pass.cost(), .gradient = pass.cost()}};
  if (shards.classes > 0) {
    objective.offers |= means::classes;
    objective.chance_accuracy = share_of_commonest(shards);
    if (shards.test) objective.chance_test_accuracy = share_of_commonest(*shards.test);
  }
  if (!shards.test) return objective;
  const WholePass test_pass(model, *shards.test);
  objective.offers |= means::test_set;
  objective.test = [=](auto x) { return test_pass(x, {}, 0); };
  objective.costs.test = test_pass.cost();
  return objective;
}

}  // namespace edas
