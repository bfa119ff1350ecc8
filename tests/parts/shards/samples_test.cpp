// Test sets, and many classes.
#include <set>

#include "support/task.hpp"

namespace edas::test {
namespace {

Shards shards_of(const Settings& settings) {
  const Prepared prepared(settings);
  return DataStore().shards(prepared.study.spec(0).problem, prepared.graph().agents(),
                            prepared.study.spec(0).seed);
}

struct TwoFiles : TempFolder {
  Settings with(const std::string& training, const std::string& test,
                const Settings& more = {}) const {
    return task("softmax", Settings{"graph.nodes=2", "problem.data.bias=false",
                                    "problem.data.path=" + write("train", training).string(),
                                    "problem.test.path=" + write("test", test).string()} +
                               more);
  }
};

TEST_CASE("the metrics at scikit-learn's optimum are its scores, scaled by the training samples") {
  const nlohmann::json& expected = learning_reference()["standardised"];
  const Finished run(
      task("softmax",
           {test_file(), "problem.data.standardize=true", "initial=" + expected["optimum"].dump(),
            "metrics=[loss, accuracy, test_loss, test_accuracy, gradient_norm_sq]"}));
  for (const char* metric : {"loss", "accuracy", "test_loss", "test_accuracy"})
    CHECK(run[metric].front() == doctest::Approx(expected[metric].get<double>()).epsilon(1e-12));
  CHECK(run["gradient_norm_sq"].front() < 1e-20);
}

TEST_CASE("a held-out share is apart from every shard, and follows the seed") {
  const auto firsts = [](const Shards& shards) {
    std::set<std::pair<double, double>> rows;
    for (std::size_t row = 0; row < shards.rows(); ++row)
      rows.emplace(shards.values[row * 6], shards.values[row * 6 + 1]);
    return rows;
  };
  const Shards shards = shards_of(task("softmax", {"problem.test.fraction=0.25"}));
  CHECK(shards.rows() == 60);
  CHECK(shards.test->rows() == 20);
  auto all = firsts(shards);
  all.merge(firsts(*shards.test));
  CHECK(all == firsts(shards_of(task("softmax"))));
  CHECK(firsts(*shards.test) !=
        firsts(*shards_of(task("softmax", {"problem.test.fraction=0.25", "seed=2"})).test));
  CHECK(refusal(task("softmax", {"problem.test.fraction=0.001"})) ==
        Mentions("leaves none to test on"));
}

TEST_CASE_FIXTURE(TwoFiles,
                  "a test file is read with the features and classes of the training file") {
  const std::string table = "size,colour,kind\n1,blue,a\n2,green,b\n3,red,c\n4,red,a\n";
  const Shards shards = shards_of(
      with(table, "colour,size,kind\nred,7,c\namber,8,b\n", {"problem.data.one_hot=true"}));
  CHECK(shards.test->values == std::vector<double>{7, 0, 0, 1, 8, 0, 0, 0});
  CHECK(shards.test->targets == std::vector<double>{2, 1});
  CHECK(shards.warnings.back() == Mentions("such as the category \"amber\""));

  const Shards sparse = shards_of(with("1 0:1 8:1\n2 1:1 2:1\n", "2 1:5 9:6\n1 2:7 8:8\n"));
  CHECK(sparse.test->dimension == 9);
  CHECK(sparse.test->column == std::vector<std::uint32_t>{1, 2, 8});
  CHECK(sparse.test->first_entry == std::vector<std::size_t>{0, 1, 3});
}

TEST_CASE_FIXTURE(TwoFiles, "a test file of another kind is refused") {
  const std::string table = "u,v,kind\n1,5,a\n2,3,b\n4,4,a\n";
  CHECK(refusal(with(table, "u,w,kind\n1,2,a\n3,1,b\n")) == Mentions("lacks the column \"v\""));
  CHECK(refusal(with(table, "u,v,kind\n1,2,a\n3,1,B\n")) == Mentions("Label both files alike"));
  CHECK(refusal(with(table, "1 1:1 3:1\n2 2:1 3:1\n")) == Mentions("has 3 features"));
  CHECK(refusal(with(table, table, {"problem.test.path=absent.csv"})) ==
        Mentions("problem.test.path"));
}

TEST_CASE_FIXTURE(TwoFiles, "many classes are kept apart by the partitions") {
  std::string table;
  for (int row = 0; row < 3000; ++row) table += fmt::format("{},{}\n", row % 7, row % 30);
  const auto classes_of_first = [&](const std::string& partition) {
    const Shards shards =
        shards_of(with(table, table, {"graph.nodes=30", "problem.partition=" + partition}));
    CHECK(shards.classes == 30);
    return std::set(shards.targets.begin(), shards.targets.begin() + 20).size();
  };
  CHECK(classes_of_first("by_label") == 1);
  CHECK(classes_of_first(R"({"type": "dirichlet", "concentration": 1e-5})") == 1);
  CHECK(classes_of_first("random") > 10);
  CHECK(shards_of(with(table, table, {"problem.data.classes=[9, 2, 4]"})).targets.front() == 1);
  CHECK(refusal(task("softmax", {"problem.data.label_column=0"})) ==
        Mentions("too many to be classes"));
}

}  // namespace
}  // namespace edas::test
