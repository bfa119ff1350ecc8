#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "parts/language/random_program.hpp"
#include "support/files.hpp"

namespace edas::test {
namespace {

constexpr const char* faults =
    R"("delay": {"type": "uniform", "min": 0, "max": 2}, "loss": 0.1, "activity": 0.8)";

std::string network(const std::string& policy) {
  return R"(network={"policy": ")" + policy + "\", " + faults + "}";
}

TEST_CASE(
    "random programs agree with a plain interpreter, and under wait with one of its iterations") {
  constexpr Round rounds = 7;
  std::set<std::uint64_t> compared;
  for (std::uint64_t seed = 1; seed <= 900; ++seed) {
    const bool directed = seed % 4 == 0;
    const bool waits = seed % 5 < 2;
    const std::size_t p = std::array{1, 3, 21}[seed % 3];
    const RandomProgram program(seed, directed);
    const Settings settings =
        uneven_setting(p, directed) +
        Settings{written(program.text()), "rounds=7", waits ? network("wait") : "network={}"};
    INFO(seed, " ", settings.at(4));
    const Rig rig(settings);
    const Batch batch = p < wide_dimension && seed % 2 == 1 ? Batch{16, 11, 16} : Batch{26, 1, 1};
    // Each instruction set rounds the noise in its own way.
    for_each_simd([&] {
      const auto path =
          program.interpret(rig, rounds, [&](const RandomProgram::Rows& at, Round sample) {
            RandomProgram::Rows g(at.size());
            for (std::size_t i = 0; i < g.size(); ++i)
              g[i] = rig.gradient(26, i / p, i % p, sample, at[i]);
            return g;
          });
      if (std::ranges::any_of(path, [](const auto& x) { return !(abs(x).sum() < 1e4); })) return;
      compared.insert(seed);
      RoundLoop loop(rig.scenario, batch);
      loop.advance(never, false);
      for (std::size_t agent = 0; agent < rig.agents(); ++agent) {
        const auto matches = [&](const RandomProgram::Rows& x) {
          return distance(loop.iterate(agent, batch.trials - 1),
                          {&x[agent * p], &x[agent * p] + p}) < 1e-9;
        };
        CHECK((waits ? std::ranges::any_of(path, matches)
                     : matches(path[rounds / exchanges_of(rig.scenario.info.message)])));
      }
    });
  }
  CHECK(compared.size() > 600);
}

TEST_CASE("each method in C++ equals its recurrence, under faults too unless it says otherwise") {
  for (const AlgorithmEntry& entry : algorithms_with_recurrences()) {
    for (const std::string& conditions :
         {std::string("network={}"), network("wait"), network("stale")}) {
      const bool differs = !entry.traits.beyond_recurrence.empty() && conditions != "network={}" &&
                           (entry.traits.moves_in_first_exchange || conditions == network("stale"));
      if (entry.traits.runs_recurrence({}) || differs) continue;
      INFO(entry.name, " ", conditions);
      const Settings common =
          uneven_setting(3) + Settings{conditions, "rounds=24", "record.every=2"};
      const BatchRecord compiled = Rig(common + Settings{named(entry.name)}).run({0, 7, 16});
      const BatchRecord stated = Rig(common + Settings{written(entry.flow->text)}).run({0, 7, 16});
      CHECK(distance(stated.errors(), compiled.errors()) < 1e-10);
      for (const char* count : {"iterations", "messages", "bytes", "gradients"})
        CHECK(stated[count] == compiled[count]);
    }
  }
}

TEST_CASE("tracking written the natural way sees the samples of dsgt, on data too") {
  const TempFolder folder;
  std::string rows;
  for (int row = 0; row < 60; ++row) {
    for (int j = 0; j < 18; ++j) rows += std::to_string((row * 7 + j * j) % 11 - 5) + ".5,";
    rows += std::to_string(row % 2) + "\n";
  }
  const std::string data = R"(problem={"type": "logistic", "data": {"path": ")" +
                           folder.write("d.csv", rows).string() + "\"}}";
  const Recurrence natural{
      .start = {"g = grad(x)", "y = g"},
      .step = {"x = W(x - alpha*y)", "h = grad(x)", "y = W(y) + h - g", "g = h"}};
  for (const std::string& problem : {data, std::string("problem.noise=1")}) {
    for (const std::string& conditions : {std::string("network={}"), network("wait")}) {
      CHECK(distance(Rig({problem, conditions, written(natural)}).run({}).errors(),
                     Rig({problem, conditions, named("dsgt")}).run({}).errors()) < 1e-12);
    }
  }
  // What pads a vector of 19 numbers becomes 0 / 0 here, and must not reach the gradient.
  const Recurrence padded{.step = {"x = W(x - alpha*grad(x))", "x = x*x/x"}};
  CHECK(distance(Rig({data, "initial=0.37", written(padded)}).run({}).errors(),
                 Rig({data, "initial=0.37", named("dsgd")}).run({}).errors()) < 1e-12);
}

TEST_CASE("the gradients column counts what is evaluated") {
  const auto last = [](const Settings& settings) {
    return Rig(settings).run({0, 3, 16})["gradients"].back() / 3;
  };
  CHECK(last({named("edas")}) == 60);
  CHECK(last({named("sgd")}) == 60);
  CHECK(last({named("led")}) == 300);
  CHECK(last({named("aug_dgm")}) == 31);
  CHECK(last({written({.step = {"x = W(x - alpha*(grad(x) + grad(x) - grad(2*x)))"}})}) == 120);
  CHECK(last({named("local_dsgd"), R"(network={"policy": "stale", "period": 3})"}) == 100);
}

/// DSGD with three local steps.
class LocalSteps : public Algorithm {
  void send(Agent& agent) const override {
    Vector point = agent.message(0);
    point = agent.x();
    for (int step = 0; step < 3; ++step) point -= agent.alpha() * agent.gradient(point, step);
  }
  void receive(Agent& agent) const override { agent.mix(0, agent.x()); }
  int samples_per_iteration() const override { return 3; }
};

TEST_CASE("an algorithm in C++ takes local steps as a recurrence does") {
  register_algorithm<LocalSteps>({.name = "test_local", .message = {{}}});
  for (const char* policy : {"wait", "stale"}) {
    CHECK(Rig({network(policy), named("test_local")}).run({0, 9, 16}).columns() ==
          Rig({network(policy), R"(algorithms=[{"type": "local_dsgd", "local_steps": 3}])"})
              .run({0, 9, 16})
              .columns());
  }
}

TEST_CASE("a thousand local steps need little state") {
  const Rig rig({R"(algorithms=[{"type": "led", "local_steps": 1000}])", "stepsize=1e-4",
                 "problem.noise=0", "rounds=400"});
  CHECK(rig.scenario.info.state_vectors == 1);
  CHECK(rig.run({}).errors().back() < 1e-12);
}

}  // namespace
}  // namespace edas::test
