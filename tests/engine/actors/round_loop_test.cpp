#include <doctest/doctest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <cmath>

#include "engine/mixing/patches.hpp"
#include "support/rig.hpp"

namespace edas::test {
namespace {

const std::vector<std::string> networks{
    "network={}",
    R"(network={"policy": "wait", "delay": {"type": "uniform", "min": 0, "max": 3},
                "loss": {"type": "burst", "rate": 0.2, "length": 3}, "activity": 0.8})",
    R"(network={"policy": "stale", "delay": {"type": "geometric", "mean": 1, "max": 4},
                "loss": 0.2, "activity": 0.8})",
    R"(network={"policy": "stale", "delay": {"type": "uniform", "max": 12}, "expiry": 2})",
    R"(network={"policy": "wait", "delay": {"type": "geometric", "max": 260}, "timeout": 3})"};

}  // namespace

TEST_CASE("a batch plan covers each trial once, in order") {
  for (const std::size_t trials : {1, 2, 3, 15, 16, 17, 19, 100, 513}) {
    for (const std::size_t agents : {5, 1000, 1'000'000}) {
      for (const std::size_t dimension : {1, 15, 16}) {
        const BatchPlan plan(trials, agents, dimension);
        std::size_t next = 0;
        for (std::size_t i = 0; i < plan.size(); ++i) {
          const Batch batch = Job{.trials = plan.trials_from(next)}.batch();
          REQUIRE(batch.trials <= batch.lanes);
          REQUIRE((batch.lanes == 1 || dimension < wide_dimension));
          next += batch.trials;
        }
        CHECK(next == trials);
      }
    }
  }
}

TEST_CASE("sharing the actors between threads changes no bit") {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 7);
  for (const std::string& network : networks) {
    for (const std::string algorithm : {"edas_robust", "sgd", "saddopt", "dsmt"}) {
      INFO(network, algorithm);
      const Rig rig({network, "algorithms=[\"" + algorithm + "\"]", "graph.nodes=3001", "rounds=12",
                     "record.every=5"});
      const Batch batch{0, 16, 16};
      const std::string alone = bytes_of(rig.run(batch));
      for (const int count : {2, 7}) {
        RoundLoop loop(rig.scenario, batch);
        tbb::task_arena(count).execute([&] { loop.advance(never, true); });
        CHECK(bytes_of(loop.take_record()) == alone);
      }
    }
  }
}

TEST_CASE("patches of a large irregular graph give the very bits of mixing agent by agent") {
  for (
      const auto& setting :
      {std::pair{
           R"({"type": "geometric", "nodes": 9001, "radius": 0.025, "largest_component": true})",
           "dsmt"},
       {R"({"type": "erdos_renyi", "nodes": 7001, "probability": 0.002, "directed": true, "largest_component": true})",
        "push_pull"}}) {
    INFO(std::string(setting.second));
    const Rig rig({std::string("graph=") + setting.first,
                   std::string("algorithms=") + setting.second, "rounds=6"});
    const ChannelSetup one_trial = channel_setup(rig.scenario);
    REQUIRE(Patches::suit(one_trial.graph, one_trial.shape, rig.scenario.info.message[0].mixing));
    RoundLoop patched(rig.scenario, {0, 1, 1});
    RoundLoop by_agent(rig.scenario, {0, 1, 16});
    patched.advance(never, true);
    by_agent.advance(never, false);
    CHECK(iterates(patched, rig.agents(), 0) == iterates(by_agent, rig.agents(), 0));
  }
}

TEST_CASE("a loop saved at any round goes on to the same bits") {
  for (const std::string& network : networks) {
    for (const std::string algorithm : {"edas_robust", "sgd", "gradient_push", "dsmt", "choco"}) {
      for (const auto& shape : {std::pair{3, Batch{3, 1, 1}}, {3, {0, 11, 16}}, {19, {0, 1, 1}}}) {
        const Batch batch = shape.second;
        INFO(network, algorithm, shape.first, batch.lanes);
        const Rig rig(uneven_setting(shape.first) +
                      std::vector<std::string>{network, "algorithms=[\"" + algorithm + "\"]",
                                               "rounds=30", "record.every=7"});
        std::string saved = bytes_of(RoundLoop(rig.scenario, batch));
        for (bool finished = false; !finished;) {
          RoundLoop loop(rig.scenario, batch);
          BinaryReader in(saved);
          loop.load(in);
          REQUIRE(in.at_end());
          loop.advance(1, false);
          saved = bytes_of(loop);
          finished = loop.finished();
          if (finished) CHECK(bytes_of(loop.take_record()) == bytes_of(rig.run(batch)));
        }
      }
    }
  }
}

TEST_CASE("a snapshot is the same in any lanes and groups, and loads into any") {
  for (const std::string& network : networks) {
    for (const std::string algorithm : {"edas_robust", "saddopt", "dsmt"}) {
      INFO(network, algorithm);
      // One lane makes a single group of these agents, and 16 lanes make several.
      const Rig rig({network, "algorithms=[\"" + algorithm + "\"]", "graph.nodes=150",
                     "problem.dimension=2", "rounds=20", "record.every=20"});
      const std::array<Batch, 2> layouts{Batch{7, 1, 1}, Batch{7, 1, 16}};
      RoundLoop whole(rig.scenario, layouts[0]);
      whole.advance(never, false);
      for (std::size_t from = 0; from < 2; ++from) {
        RoundLoop first(rig.scenario, layouts[from]);
        first.advance(9, false);
        const std::string saved = bytes_of(first);
        RoundLoop second(rig.scenario, layouts[1 - from]);
        BinaryReader in(saved);
        second.load(in);
        CHECK(bytes_of(second) == saved);
        second.advance(never, false);
        CHECK(distance(iterates(second, 150, 0), iterates(whole, 150, 0)) < 1e-12);
      }
    }
  }
}

TEST_CASE("under wait, any stepsize formula is taken at each agent's own iteration") {
  const auto errors = [](const std::vector<std::string>& settings) {
    Rig rig(settings);
    rig.scenario.stepsize = {.at = [](double k) { return 0.05 * (1.5 + std::cos(k)); }};
    return rig.run({0, 5, 16}).errors();
  };
  CHECK(errors({"rounds=2100", "record.every=3", "network.delay=2"}) == errors({"rounds=700"}));
}

TEST_CASE("a saved loop of another shape, or cut short, is refused") {
  const Rig rig({"graph.nodes=9"});
  const std::string saved = bytes_of(RoundLoop(rig.scenario, {}));
  BinaryReader whole(saved);
  CHECK_THROWS_AS(RoundLoop(rig.scenario, {0, 16, 16}).load(whole), DamagedData);
  BinaryReader cut(std::string_view(saved).substr(0, saved.size() - 1));
  CHECK_THROWS_AS(RoundLoop(rig.scenario, {}).load(cut), DamagedData);
}

TEST_CASE("a record ends before the first recorded round past 1e100") {
  // x - center grows ninefold a round, so the error 81^k passes 1e100 in round 53.
  const BatchRecord record = Rig({"graph.nodes=1", "problem.noise=0", "problem.centers=[1]",
                                  R"(stepsize={"type": "constant", "value": 10})"})
                                 .run({});
  CHECK(record.rows() == 53);
  // Between two recorded rounds it can reach infinity and NaN.
  CHECK(Rig({"rounds=3000", "record.every=1000", R"(stepsize={"type": "constant", "value": 10})"})
            .run({0, 16, 16})
            .rows() == 1);
}

TEST_CASE("the consensus error stays accurate far below the error") {
  const Shape shape(1, 1);
  const AlignedVector<double> low{1e6, 1e6 + 0x1p-20, 0, 0, 0, 0, 0, 0};
  const AlignedVector<double> high{1e6 + 0x2p-20, 1e6 + 0x3p-20, 0, 0, 0, 0, 0, 0};
  Spread first(shape);
  Spread second(shape);
  first.add(low.data(), 2);
  second.add(high.data(), 2);
  first.close();
  second.close();
  first.merge(second);
  CHECK(first.consensus(0) == 1.25 * 0x1p-40);
  CHECK(first.error(0, std::vector{1e6}) == 3.5 * 0x1p-40);
}

}  // namespace edas::test
