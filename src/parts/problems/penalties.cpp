#include "parts/problems/penalties.hpp"

#include "base/schema/declare.hpp"

namespace edas {
namespace {

/// For a number, or a Vector.
template <class Value>
auto nonconvex_slope(double weight, const Value& x) {
  return 2 * weight * x / ((1.0 + x * x) * (1.0 + x * x));
}

class WithNonconvexTerm : public Problem {
 public:
  WithNonconvexTerm(std::shared_ptr<const Problem> inner, double weight, ProblemFacts facts)
      : inner_(std::move(inner)), weight_(weight), facts_(std::move(facts)) {}

  ProblemFacts facts() const override { return facts_; }

  void gradient(GradientQuery& query) const override {
    inner_->gradient(query);
    query.gradient += nonconvex_slope(weight_, query.x);
  }

 private:
  std::shared_ptr<const Problem> inner_;
  double weight_;
  ProblemFacts facts_;
};

}  // namespace

config::Fields with_penalty_keys(config::Fields keys) {
  using namespace config::declare;
  keys.push_back(
      optional("l1", number(0), "The weight of |x|_1, which needs a proximal step. By default 0.")
          .also_called("lasso sparsity"));
  keys.push_back(optional("nonconvex", number(0),
                          "The weight of the sum of x_j^2 / (1 + x_j^2). By default 0."));
  return keys;
}

void read_penalties(const config::Section& problem, ProblemSpec& spec) {
  spec.l1 = config::number_or(problem.value["l1"], 0.0);
  spec.nonconvex = config::number_or(problem.value["nonconvex"], 0.0);
}

void add_penalties(const ProblemSpec& spec, BuiltProblem& built) {
  ProblemFacts& facts = built.facts;
  facts.optimum.clear();
  facts.gradient_variance.reset();
  built.quadratic.reset();
  built.objective.l1 = spec.l1;
  const double weight = spec.nonconvex;
  if (weight == 0) return;

  built.is_convex = false;
  facts.mu.reset();
  if (facts.smoothness) *facts.smoothness += 2 * weight;
  built.problem = std::make_shared<WithNonconvexTerm>(built.problem, weight, facts);
  built.objective.training = [weight, rest = built.objective.training](std::span<const double> x,
                                                                       std::span<double> gradient) {
    Goodness fit = rest(x, gradient);
    for (const double value : x) fit.loss += weight * value * value / (1 + value * value);
    for (std::size_t j = 0; j < gradient.size(); ++j) gradient[j] += nonconvex_slope(weight, x[j]);
    return fit;
  };
}

}  // namespace edas
