#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "edas/random.hpp"
#include "parts/shards/partition.hpp"
#include "support/sample_files.hpp"

using doctest::Approx;
using namespace edas;
using namespace edas::test;

namespace {

using Indices = std::vector<std::size_t>;

Values alternating_classes(std::size_t count) {
  Values targets(count, 1);
  for (std::size_t row = 0; row < count; row += 2) targets[row] = -1;
  return targets;
}

/// The mean over agents of the square of their mean target.
double skew(const Values& targets, const Partition& partition) {
  const std::size_t agents = partition.first.size() - 1;
  double total = 0;
  for (std::size_t agent = 0; agent < agents; ++agent) {
    double sum = 0;
    for (std::size_t k = partition.first[agent]; k < partition.first[agent + 1]; ++k) {
      sum += targets[partition.samples[k]];
    }
    total +=
        std::pow(sum / static_cast<double>(partition.first[agent + 1] - partition.first[agent]), 2);
  }
  return total / static_cast<double>(agents);
}

}  // namespace

TEST_CASE("of two labels the greater is +1") {
  CHECK(shards_of("1,10\n2,9\n").targets == Values{1, -1});
  CHECK(shards_of("1,Zebra\n2,ant\n").targets == Values{1, -1});
  CHECK(shards_of("1,5\n2,+\n").targets == Values{1, -1});
  CHECK(joined(shards_of("1,b\n2,a\n").notes) ==
        Mentions("The +1 class is \"b\" (1 row, on line 1), as the greater label"));
  CHECK(error_of("1,a\n2,b\n3,c\n") == Mentions("has 3 labels: \"a\" (1 row, on line 1)"));
  CHECK(error_of("1,a\n2,a\n") == Mentions("every row has the label"));
}

TEST_CASE("classes choose and order the labels, and the rest is accounted for") {
  ProblemSpec problem = plain_problem();
  problem.data.classes = {"1", "cat"};
  const Shards shards = shards_of("1,cat\n2,dog\n3,1.0\n4,Cat\n", problem);
  CHECK(shards.values == Values{1, 3});
  CHECK(shards.targets == Values{-1, 1});
  CHECK(joined(shards.notes) == Mentions("Left out 2 rows of other classes"));
  CHECK(joined(shards.warnings) == Mentions("misspelt: \"Cat\" (1 row, on line 4)."));
  CHECK(error_of("1,cat\n2,dog\n", problem) == Mentions("has the label \"1\". Choose among"));
  problem.data.classes = {"1", "+1"};
  CHECK(error_of("1,1\n2,2\n", problem) == Mentions("two different labels"));
}

TEST_CASE("least squares fits numeric labels as they are") {
  ProblemSpec problem = plain_problem("least_squares");
  CHECK(shards_of("1,0\n2,2.5\n", problem).targets == Values{0, 2.5});
  CHECK(shards_of("1,no\n2,yes\n", problem).targets == Values{-1, 1});
  CHECK(error_of("1,3\n2,3\n3,4O\n", problem) == Mentions("line 3: the label column has \"4O\""));
  problem.data.classes = {"0", "2.5"};
  CHECK(shards_of("1,0\n2,7\n2,2.5\n", problem).targets == Values{1, -1});
}

TEST_CASE("standardising gives mean 0 and variance 1 over the samples in use") {
  ProblemSpec problem = plain_problem();
  problem.data.standardize = true;
  problem.data.bias = true;
  problem.samples_per_agent = 2;
  const Shards shards =
      shards_of("1000000000000001,0.1,-1e308,a\n1000000000000003,0.1,1e308,b\n5,6,7,a\n", problem);
  CHECK(shards.values == Values{-1, 0, -1, 1, 1, 0, 1, 1});
  CHECK(joined(shards.notes) == Mentions("1 constant feature"));
  CHECK(shards_of("0 3:4\n1 1:2\n", problem).values == Values{-1, 0, 1, 1, 1, 0, -1, 1});
}

TEST_CASE("a file is read once for each way of reading it") {
  const TempFolder folder;
  ProblemSpec problem = plain_problem();
  problem.data.path = folder.write("f", "1,5\n2,6\n");
  DataStore store;
  CHECK(store.shards(problem, 1, 1).values == Values{1, 2});
  folder.write("f", "3,7\n4,8\n");
  problem.data.bias = true;
  CHECK(store.shards(problem, 2, 1).values == Values{1, 1, 2, 1});
  problem.data.label_column = std::int64_t{0};
  CHECK(store.shards(problem, 2, 1).values == Values{7, 1, 8, 1});
}

TEST_CASE("every partition is disjoint, even, complete and fixed by the seed") {
  Random random(7, 0);
  for (int trial = 0; trial < 400; ++trial) {
    ProblemSpec problem;
    problem.partition = std::array{"random", "contiguous", "by_label", "dirichlet"}[trial % 4];
    problem.concentration = std::array{1e-320, 0.01, 1.0, 1e308}[random.below(4)];
    const std::size_t agents = 1 + random.below(9);
    Values targets(agents + random.below(90));
    const std::uint64_t kinds = 1 + random.below(40);
    for (double& target : targets) target = static_cast<double>(random.below(kinds));
    if (random.below(2) == 0) problem.samples_per_agent = 1 + random.below(targets.size() / agents);
    const std::size_t total =
        problem.samples_per_agent ? *problem.samples_per_agent * agents : targets.size();

    const Partition partition = partition_samples(targets, problem, agents, trial);
    const std::set<std::size_t> distinct(partition.samples.begin(), partition.samples.end());
    CHECK(partition.samples.size() == total);
    CHECK(distinct.size() == total);
    CHECK(*distinct.rbegin() < targets.size());
    REQUIRE(partition.first.size() == agents + 1);
    CHECK(partition.first.back() == total);
    for (std::size_t agent = 0; agent < agents; ++agent) {
      CHECK(partition.first[agent + 1] - partition.first[agent] - total / agents <= 1);
    }
    CHECK(partition.samples == partition_samples(targets, problem, agents, trial).samples);
  }
}

TEST_CASE("contiguous takes the first rows, and by_label sorts") {
  const Values targets = alternating_classes(101);
  ProblemSpec problem = plain_problem();
  CHECK(partition_samples(targets, problem, 3, 1).first == Indices{0, 34, 68, 101});
  problem.samples_per_agent = 2;
  CHECK(partition_samples(targets, problem, 2, 1).samples == Indices{0, 1, 2, 3});
  problem.partition = "by_label";
  problem.samples_per_agent.reset();
  CHECK(skew(targets, partition_samples(targets, problem, 2, 1)) == 1);
}

TEST_CASE("random gives every sample the same chance") {
  ProblemSpec problem;
  problem.samples_per_agent = 1;
  Values counts(4, 0);
  for (int seed = 0; seed < 4000; ++seed) {
    counts[partition_samples(alternating_classes(4), problem, 2, seed).samples[1]] += 1;
  }
  for (const double count : counts) CHECK(std::abs(count - 1000) < 4 * std::sqrt(750));
}

TEST_CASE("dirichlet shares vary as the beta distribution says") {
  const Values targets = alternating_classes(60'000);
  ProblemSpec problem;
  problem.partition = "dirichlet";
  problem.samples_per_agent = 20;
  for (const double concentration : {0.001, 0.5, 3.0}) {
    problem.concentration = concentration;
    const double of_shares = 1 / (2 * concentration + 1);
    const double expected = of_shares + (1 - of_shares) / 20;
    CHECK(skew(targets, partition_samples(targets, problem, 2000, 1)) ==
          Approx(expected).epsilon(0.025));
  }
}

TEST_CASE("too few samples are refused with the numbers") {
  ProblemSpec problem = plain_problem();
  CHECK(error_of("1,a\n2,b\n", problem, 3) == Mentions("each of 3 agents needs a sample"));
  problem.samples_per_agent = std::size_t{1} << 63;
  CHECK(error_of("1,a\n2,b\n", problem, 2) == Mentions("Use 1 to 1"));
  problem.samples_per_agent = 1;
  CHECK(joined(shards_of("1,a\n2,b\n", problem).warnings) == Mentions("is of the -1 class"));
}
