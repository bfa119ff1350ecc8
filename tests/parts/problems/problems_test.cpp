#include <cmath>

#include "base/kernels/products.hpp"
#include "parts/problems/perceptron.hpp"
#include "support/task.hpp"

namespace edas::test {
namespace {

using Numbers = std::vector<double>;

Numbers normals(std::size_t count, Random& random) {
  Numbers values(count);
  for (double& value : values) value = random.normal();
  return values;
}

TEST_CASE("products of every small shape equal three plain loops") {
  for_each_simd([] {
    Random random(1, 0);
    for (std::size_t columns = 1; columns <= 140; ++columns) {
      const std::size_t rows = 1 + random.below(9);
      const std::size_t inner = 1 + random.below(7);
      const std::size_t step = columns + random.below(2);
      const auto factor = static_cast<double>(random.below(3));
      Numbers left = normals(rows * inner, random);
      const Numbers right = normals(inner * columns, random);
      const Numbers base = normals(rows * step, random);
      std::vector<std::uint32_t> first{0};
      std::vector<std::uint32_t> column;
      Numbers values;
      Numbers expected = base;
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t j = 0; j < columns; ++j) expected[i * step + j] *= factor;
        for (std::uint32_t k = 0; k < inner; ++k) {
          double& entry = left[k * rows + i];
          entry = std::max(entry, 0.0);
          for (std::size_t j = 0; j < columns; ++j)
            expected[i * step + j] += entry * right[k * columns + j];
          if (entry == 0) continue;
          column.push_back(k);
          values.push_back(entry);
        }
        first.push_back(static_cast<std::uint32_t>(values.size()));
      }
      const auto check = [&](const auto& matrix) {
        Numbers out = base;
        multiply(matrix,
                 {rows, inner, columns, right.data(), out.data(), step, factor, out.data()});
        CHECK_MESSAGE(distance(out, expected) < 1e-14, columns);
      };
      check(DenseMatrix{left.data(), rows}.transposed());
      check(SparseMatrix{first.data(), column.data(), values.data()});
    }
  });
}

TEST_CASE("every gradient agrees with finite differences, and with the agents' mean") {
  for (const std::string type :
       {"logistic", "least_squares", "hinge", "softmax", "mlp", "quadratic"}) {
    for (const std::string variant : {"seed=1", "problem.nonconvex=0.7", "problem.activation=tanh",
                                      "problem.data.bias=false"}) {
      if ((variant.ends_with("tanh") && type != "mlp") ||
          (variant.ends_with("false") && type == "quadratic"))
        continue;
      CAPTURE(type);
      CAPTURE(variant);
      const Settings problem =
          type == "quadratic" ? uneven_setting(3) + Settings{"problem.noise=0"} : task(type);
      Settings settings =
          problem + Settings{variant, "algorithms=sgd", "rounds=1", "stepsize=1", "trials=3"};
      Random random(2, 0);
      const Numbers x = normals(Prepared(settings).item().dimension(), random);
      settings.push_back("initial=" + nlohmann::json(x).dump());
      const Prepared prepared(settings);
      const Objective& objective = prepared.item().problem->objective;

      Numbers gradient(x.size());
      objective.training(x, gradient);
      Numbers differences;
      Numbers stepped;
      for (std::size_t j = 0; j < x.size(); ++j) {
        constexpr double h = 1e-6;
        Numbers up = x;
        Numbers down = x;
        up[j] += h;
        down[j] -= h;
        differences.push_back(
            (objective.training(up, {}).loss - objective.training(down, {}).loss) / (2 * h));
        stepped.push_back(x[j] - gradient[j]);
      }
      CHECK(distance(gradient, differences) < 1e-7);
      for_each_simd([&] {
        for (const std::uint32_t lanes : {1U, x.size() < wide_dimension ? 16U : 1U}) {
          RoundLoop loop(prepared.scenario(), {0, 1, lanes});
          loop.advance(never, false);
          CHECK(distance(loop.iterate(0, 0), stepped) < 1e-13);
        }
      });
    }
  }
}

TEST_CASE("images, sparse rows and dense rows give a network the same loss and gradient") {
  constexpr std::size_t rows = 300;  // more than two chunks
  constexpr std::size_t features = 21;
  Random random(3, 0);
  Shards dense{.dimension = features + 1, .first_row = {0, 100, rows}, .classes = 3};
  for (std::size_t row = 0; row < rows; ++row)
    dense.targets.push_back(static_cast<double>(random.below(3)));
  Shards images = dense;
  images.storage = Shards::Storage::pixels;
  images.pixels_per_row = features;
  images.pixel_scale = 0.01;
  Shards sparse = dense;
  sparse.storage = Shards::Storage::sparse;
  sparse.first_entry = {0};
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::uint32_t j = 0; j <= features; ++j) {
      if (j < features)
        images.pixels.push_back(
            static_cast<std::uint8_t>(random.below(4) == 0 ? random.bits() : 0));
      dense.values.push_back(j < features ? 0.01 * images.pixels.back() : 1);
      if (dense.values.back() == 0) continue;
      sparse.column.push_back(j);
      sparse.values.push_back(dense.values.back());
    }
    sparse.first_entry.push_back(sparse.values.size());
  }
  for (const Perceptron& model : {Perceptron({features + 1, 37, 3}, Loss::cross_entropy),
                                  Perceptron({features + 1, 3}, Loss::cross_entropy)}) {
    const Numbers x = normals(model.dimension(), random);
    const auto outcome = [&](const Shards& shards) {
      Numbers gradient(x.size());
      const Goodness fit = sampled_objective(model, shards, 0.1).training(x, gradient);
      gradient.insert(gradient.end(), {fit.loss, fit.accuracy});
      return gradient;
    };
    CHECK(distance(outcome(images), outcome(dense)) < 1e-13);
    CHECK(distance(outcome(sparse), outcome(dense)) < 1e-13);
  }
}

TEST_CASE("softmax on two classes draws the samples that logistic draws") {
  // The difference of its two rows follows logistic regression at twice the stepsize.
  const Settings common{
      "problem.batch=3",      "problem.data.classes=[1, 0]", "problem.samples_per_agent=12",
      "network.policy=stale", "network.activity=0.7",        "algorithms=dsgd"};
  const Prepared softmax(
      task("softmax", common + Settings{"stepsize=0.05", "problem.regularization=0.1"}));
  const Prepared logistic(task("logistic", common + Settings{"stepsize=0.1"}));
  RoundLoop two_rows(softmax.scenario(), {0, 5, 16});
  RoundLoop one_row(logistic.scenario(), {4, 1, 1});
  two_rows.advance(never, false);
  one_row.advance(never, false);
  Numbers difference = two_rows.iterate(2, 4);
  for (std::size_t j = 0; j < 6; ++j) difference[j] -= difference[6 + j];
  difference.resize(6);
  CHECK(distance(difference, one_row.iterate(2, 0)) < 1e-12);
}

TEST_CASE("optima agree with scikit-learn, and the algorithms reach them") {
  const Settings l1{"problem.l1=0.04", R"(algorithms=["nids", "pg_extra"])"};
  for (const auto& [name, settings] : std::map<std::string, Settings>{
           {"softmax", task("softmax")},
           {"hinge", task("hinge")},
           {"softmax_l1", task("softmax", l1)},
           {"logistic_l1", task("logistic", l1)},
           {"lasso", task("least_squares", l1 + Settings{"problem.regularization=0"})}}) {
    const Settings chosen = settings;
    const std::string label = name;
    CAPTURE(label);
    CHECK(distance(Prepared(chosen).scenario().optimum,
                   learning_reference()[label].get<Numbers>()) < 1e-8);
    const Finished run(chosen + Settings{"rounds=20000", "stepsize=0.03", "metrics=loss_gap"});
    for (const AlgorithmResult& result : run.results.cases[0].algorithms) {
      CHECK(result.curve.back().error < 1e-18);
      CHECK(result.metrics.at("loss_gap").back() < 1e-13);
    }
  }
}

TEST_CASE("l1 shrinks a quadratic's minimiser, and counts in the loss") {
  const Finished run({"graph.nodes=2", "problem.centers=[[2, 0.2], [4, 0.4]]", "problem.noise=0",
                      "problem.l1=0.5", "rounds=600", "algorithms=nids",
                      "metrics=[loss, gradient_norm_sq]"});
  CHECK(run.first().curve.front().error == doctest::Approx(2.5 * 2.5));
  CHECK(run["loss"].back() == doctest::Approx((1 + 0.01 + 0.25 + 0.09) / 2 + 0.5 * 2.5));
  CHECK(run["gradient_norm_sq"].front() == doctest::Approx(2.5 * 2.5));
  CHECK(run["gradient_norm_sq"].back() < 1e-20);
  CHECK(refusal({"problem.l1=0.5"}) == Mentions("\"edas\" has no proximal step"));
  CHECK(
      refusal(
          {"problem.l1=0.5",
           R"json(algorithms=[{"type": "recurrence", "step": ["y = prox(x, 1)", "x = W(x)"]}])json"}) ==
      Mentions("has no proximal step"));
}

TEST_CASE("a lasso with twin features has no one minimiser to measure from") {
  const TempFolder folder;
  const auto twins = folder.write("twins.csv", "1,1,0,2\n2,2,1,4.5\n3,3,0,6\n4,4,1,7.5\n");
  const Prepared prepared(
      task("least_squares", {"problem.data.path=" + twins.string(), "problem.l1=0.1",
                             "problem.regularization=0", "algorithms=nids"}));
  CHECK(!prepared.item().problem->knows_optimum());
}

TEST_CASE("a network follows PyTorch step for step") {
  for (const std::string activation : {"relu", "tanh"}) {
    const nlohmann::json& expected = learning_reference()[activation];
    const Prepared prepared(
        task("mlp", {"problem.activation=" + activation, "rounds=12",
                     "initial=" + expected["start"].dump(), "metrics=[loss, gradient_norm_sq]"}));
    for_each_simd([&] {
      RoundLoop loop(prepared.scenario(), {});
      loop.advance(never, false);
      CHECK(distance(loop.iterate(3, 0), expected["last_agent"].get<Numbers>()) < 1e-12);
      const BatchRecord record = loop.take_record();
      for (const char* metric : {"loss", "gradient_norm_sq"})
        CHECK(distance(record[metric], expected[metric].get<Numbers>()) < 1e-12);
    });
  }
}

TEST_CASE("a network starts at He's or Glorot's point, which its agents share") {
  for (const std::string activation : {"relu", "tanh"}) {
    const Prepared prepared(
        task("mlp", {"problem.hidden=[2000]", "problem.activation=" + activation, "rounds=1",
                     "stepsize=1e-300"}));
    RoundLoop loop(prepared.scenario(), {});
    loop.advance(never, false);
    const Numbers x = loop.iterate(0, 0);
    const auto variance = [&](std::size_t first, std::size_t count) {
      return std::inner_product(&x[first], &x[first] + count, &x[first], 0.0) /
             static_cast<double>(count);
    };
    const bool he = activation == "relu";
    CHECK(variance(0, 10'000) * (he ? 5 : 2005) == doctest::Approx(2).epsilon(0.05));
    CHECK(variance(10'000, 2000) == 0);
    CHECK(variance(12'000, 6000) * (he ? 2000 : 2003) == doctest::Approx(2).epsilon(0.05));
    CHECK(distance(loop.iterate(3, 0), x) < 1e-14);
  }
  CHECK(Prepared(task("mlp", {"initial=0"})).warnings() == Mentions("the hidden units stay alike"));
}

}  // namespace
}  // namespace edas::test
