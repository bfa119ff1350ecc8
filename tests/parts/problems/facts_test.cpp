#include <doctest/doctest.h>

#include <cmath>

#include "edas/random.hpp"
#include "parts/problems/linear_model_facts.hpp"
#include "support/sample_files.hpp"

using doctest::Approx;
using namespace edas;
using namespace edas::test;

namespace {

Approx near(double value, double tolerance = 1e-11) {
  return Approx(value).epsilon(tolerance).scale(0);
}

/// The largest coordinate of the gradient, written out literally in extended precision, relative to
/// the terms that cancel in it.
double relative_gradient(const Shards& shards, Loss loss, double regularization, const Values& x) {
  const Values table = full_table(shards);
  const std::size_t p = shards.dimension;
  std::vector<long double> gradient(p, 0);
  std::vector<long double> terms(p, 1e-300L);
  for (std::size_t agent = 0; agent < shards.agents(); ++agent) {
    const std::size_t size = shards.first_row[agent + 1] - shards.first_row[agent];
    for (std::size_t row = shards.first_row[agent]; row < shards.first_row[agent + 1]; ++row) {
      const double* u = &table[row * p];
      const long double v = shards.targets[row];
      long double z = 0;
      for (std::size_t j = 0; j < p; ++j) z += static_cast<long double>(x[j]) * u[j];
      const long double slope = loss == Loss::squared ? z - v : -v / (1 + std::exp(v * z));
      for (std::size_t j = 0; j < p; ++j) {
        const long double term = (slope * u[j] + regularization * x[j]) / size;
        gradient[j] += term;
        terms[j] += std::abs(term);
      }
    }
  }
  long double largest = 0;
  for (std::size_t j = 0; j < p; ++j) largest = std::max(largest, std::abs(gradient[j]) / terms[j]);
  return static_cast<double>(largest);
}

Shards dense_shards(std::vector<std::size_t> first_row, Values values, Values targets) {
  const std::size_t dimension = values.size() / targets.size();
  return {.dimension = dimension,
          .first_row = std::move(first_row),
          .targets = std::move(targets),
          .values = std::move(values)};
}

std::string refusal(const Shards& shards, Loss loss, double regularization = 0) {
  return input_error_of([&] { linear_model_facts(shards, loss, regularization, 1); });
}

}  // namespace

TEST_CASE("least squares on unequal shards matches its closed form") {
  // f = (f_0 + f_1) / 2, where f_0 has u = 2 and f_1 has u = 1 and 3.
  const Shards shards = dense_shards({0, 1, 3}, {2, 1, 3}, {4, 0, 2});
  const ProblemFacts facts = linear_model_facts(shards, Loss::squared, 1, 4);
  CHECK(facts.optimum[0] == near(1));
  CHECK(facts.mu == near(5.5));
  CHECK(facts.smoothness == near(6));
  CHECK(facts.gradient_variance == near(0.5 / 4));  // agent 1's gradients are 1 and 3
  CHECK(linear_model_facts(shards, Loss::squared, 1, 0).gradient_variance == 0);
}

TEST_CASE("logistic regression without regularization matches its closed form") {
  const Shards shards = dense_shards({0, 4}, {2, 2, 2, 2}, {1, 1, 1, -1});
  const ProblemFacts facts = linear_model_facts(shards, Loss::logistic, 0, 1);
  CHECK(facts.optimum[0] == near(std::log(3) / 2, 1e-15));
  CHECK(facts.mu == 0);
  CHECK(facts.smoothness == near(1));
  CHECK(facts.gradient_variance == near(0.75));
}

TEST_CASE("mu keeps its digits beside a huge L") {
  // The mean of u u' is [[s^2, s/2], [s/2, 1/2]], whose least eigenvalue tends to 1/4.
  const Shards shards = dense_shards({0, 2}, {1e12, 1, 1e12, 0}, {3, 1});
  const ProblemFacts facts = linear_model_facts(shards, Loss::squared, 0, 1);
  CHECK(facts.optimum[0] == near(1e-12));
  CHECK(facts.optimum[1] == near(2));
  CHECK(facts.mu == near(0.25));
  CHECK(facts.smoothness == near(1e24));
}

TEST_CASE("the gradient vanishes at x* on random, badly scaled problems") {
  Random random(3, 0);
  for (int trial = 0; trial < 300; ++trial) {
    CAPTURE(trial);
    const Loss loss = trial % 2 == 0 ? Loss::logistic : Loss::squared;
    const double regularization = std::array{0.0, 1e-8, 1e-3, 1.0, 1e4}[trial % 5];
    const std::size_t p = 1 + random.below(trial % 7 == 0 ? 70 : 8);
    const std::size_t rows = 30 + (regularization == 0 ? 5 : 2) * p;
    Values scales(p);
    for (double& scale : scales) scale = std::pow(10, 12 * random.uniform() - 5);
    Values values;
    Values targets;
    for (std::size_t row = 0; row < rows; ++row) {
      for (const double scale : scales) values.push_back(scale * (3 + random.normal()));
      const double signal = values.back() / scales.back() - 3 + 3 * random.normal();
      targets.push_back(loss == Loss::squared ? signal : signal > 0 ? 1 : -1);
    }
    const Shards shards = dense_shards({0, 10, rows}, values, targets);
    const Values x = linear_model_facts(shards, loss, regularization, 1).optimum;
    CHECK(relative_gradient(shards, loss, regularization, x) < 1e-12);
  }
}

TEST_CASE("the storage does not change the facts") {
  Random random(5, 0);
  Shards pixels{.storage = Shards::Storage::pixels,
                .dimension = 13,
                .first_row = {0, 20, 41},
                .pixels_per_row = 12,
                .pixel_scale = 0.01};
  for (int k = 0; k < 41 * 12; ++k) {
    pixels.pixels.push_back(
        static_cast<std::uint8_t>(k % 12 == 4 ? 0 : random.below(2) * random.below(256)));
  }
  for (int row = 0; row < 41; ++row) pixels.targets.push_back(random.below(2) == 0 ? 1 : -1);
  const Shards dense = dense_shards(pixels.first_row, full_table(pixels), pixels.targets);
  for (const Loss loss : {Loss::logistic, Loss::squared}) {
    const ProblemFacts a = linear_model_facts(pixels, loss, 0.1, 2);
    const ProblemFacts b = linear_model_facts(dense, loss, 0.1, 2);
    CHECK(relative_gradient(pixels, loss, 0.1, a.optimum) < 1e-14);
    CHECK(a.mu == 0.1);
    CHECK(a.smoothness == near(b.smoothness.value_or(0)));
    CHECK(a.gradient_variance == near(b.gradient_variance.value_or(0)));
  }
}

TEST_CASE("wide data needs no square matrix") {
  // Each row has its own feature, so the problem splits into scalar ones.
  constexpr std::size_t p = 100'000;
  Shards shards{.storage = Shards::Storage::sparse,
                .dimension = p,
                .first_row = {0, p / 2, p},
                .targets = Values(p, 1),
                .first_entry = {0}};
  for (std::uint32_t row = 0; row < p; ++row) {
    shards.values.push_back(100.0 * (1 + row % 3));
    shards.column.push_back(row);
    shards.first_entry.push_back(row + 1);
  }
  const ProblemFacts facts = linear_model_facts(shards, Loss::squared, 0.5, 1);
  CHECK(facts.optimum[p - 2] == near(0.003 / 1.4));
  CHECK(facts.mu == near(0.6, 1e-9));
  CHECK(facts.smoothness == near(2.3, 1e-9));
  const double x = linear_model_facts(shards, Loss::logistic, 0.5, 1).optimum[0];
  CHECK(0.5 * x == near(0.001 / (1 + std::exp(100 * x))));
  CHECK(refusal(shards, Loss::squared) == Mentions("at most 2000 features"));
}

TEST_CASE("a problem without a unique minimiser is refused with the reason") {
  const Values signs{1, -1, 1, 1};
  const auto table = [&](Values values) { return dense_shards({0, 4}, std::move(values), signs); };
  CHECK(refusal(table({1, -1, 2, 3}), Loss::logistic) == Mentions("separates the classes"));
  CHECK(refusal(table({1, 0, 1, 0, 1, 1, 1, 2}), Loss::logistic) == Mentions("separates"));
  CHECK(refusal(table({1, 1, 1, 1, 2, 1, 3, 1}), Loss::logistic) == Mentions("separates"));
  CHECK(refusal(table({1, 0, 2, 0, 3, 0, 4, 0}), Loss::squared) == Mentions("feature 2"));
  const Shards repeated = table({0.1, 0.3, 0.2, 0.6, 0.7, 2.1, 1, 3});
  CHECK(refusal(repeated, Loss::squared) == Mentions("linearly dependent"));
  CHECK(refusal(repeated, Loss::squared, 1e-6).empty());
  CHECK(refusal(table(Values(20, 1)), Loss::squared) == Mentions("4 samples cannot determine 5"));
  CHECK(refusal(table({1, 2, 3, 1e200}), Loss::squared, 1) == Mentions("standardize"));
}

TEST_CASE("a minimiser that rounding hides is refused") {
  const Shards shards = dense_shards({0, 3}, {3e10, 7e10, 1, 2, 2, -1}, {0, 1, 1});
  CHECK(refusal(shards, Loss::squared, 1e-3) == Mentions("too ill-conditioned"));
}

TEST_CASE("separable data has a minimiser under the least regularization") {
  const Shards shards = dense_shards({0, 3}, {1e4, 1, -2e4, 1, 3e6, 1}, {1, -1, 1});
  const Values x = linear_model_facts(shards, Loss::logistic, 1e-12, 1).optimum;
  CHECK(relative_gradient(shards, Loss::logistic, 1e-12, x) < 1e-12);
}

TEST_CASE("[data] the facts of public data match NumPy's" * doctest::skip(!has_test_data())) {
  ProblemSpec problem = mnist_problem();
  problem.samples_per_agent = 100;
  const Shards mnist = DataStore().shards(problem, 20, 1);
  ProblemFacts facts = linear_model_facts(mnist, Loss::logistic, 1, 1);
  CHECK(relative_gradient(mnist, Loss::logistic, 1, facts.optimum) < 1e-12);
  CHECK(facts.smoothness == near(12.920274902409));
  CHECK(facts.gradient_variance == near(5.1120015156453));

  problem = plain_problem("least_squares");
  problem.data.path = data_path("csv/winequality-red.csv");
  problem.data.bias = true;
  facts = linear_model_facts(DataStore().shards(problem, 3, 1), Loss::squared, 0, 1);
  CHECK(facts.optimum.back() == near(21.965208449469, 1e-9));
  CHECK(facts.mu == near(2.8637538046217e-07, 1e-7));
  CHECK(facts.smoothness == near(4252.1939758246));
}
