// Random clocks and changing graphs: against what an earlier release made of them, and each quick
// way of running them against the timetable.
#include "engine/network/timetable.hpp"

#include <doctest/doctest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <nlohmann/json.hpp>
#include <numeric>
#include <sstream>

#include "support/files.hpp"
#include "support/prepared.hpp"

namespace edas::test {
namespace {

/// Calls `test(prepared, batch, end)` for every so many of the stored experiments. `end` has the
/// last row that the release gave.
template <class Test>
void for_drawn_networks(int every, Test test) {
  std::istringstream lines(read_bytes(source_path("tests/release/0.5.0/drawn/networks.jsonl")));
  int count = 0;
  for (std::string line; std::getline(lines, line);) {
    if (++count % every != 0) continue;
    const nlohmann::json stored = nlohmann::json::parse(line);
    const std::string text = stored["experiment"].dump();
    CAPTURE(text);
    test(Prepared({}, text), Job{.trials = stored["experiment"]["trials"]}.batch(), stored["end"]);
  }
  REQUIRE(count == 300);
}

BatchRecord finished(RoundLoop&& loop, bool share_actors = false) {
  loop.advance(never, share_actors);
  return loop.take_record();
}

struct Usage {
  int rounds = 0;  ///< that were opened
  std::size_t slots = 0;
};

Usage usage_of(const Settings& settings) {
  const Prepared prepared(settings);
  ChannelSetup setup = channel_setup(prepared.scenario());
  const AgentRange all{0, setup.graph.agents()};
  setup.group_size = all.count;
  Timetable timetable(setup);
  Usage usage;
  for (Round round = -1; (round = timetable.open_round(round + 1, setup.rounds)) < setup.rounds;
       ++usage.rounds) {
    timetable.send(all);
    timetable.deliver(0);
    timetable.call_combiners();
    timetable.finish(all);
  }
  usage.slots = timetable.slots().size();
  return usage;
}

}  // namespace

TEST_CASE("random networks end as they did in edas 0.5.0, with every instruction set") {
  for_drawn_networks(1, [](const Prepared& prepared, Batch batch, const nlohmann::json& end) {
    for_each_simd([&] {
      const BatchRecord record = prepared.run(batch);
      const std::size_t rows = record.rows();
      for (const auto& [name, expected] : end.items()) {
        const std::vector<double>& column = record[name];
        const double sum = std::reduce(
            column.end() - std::ssize(column) / static_cast<std::ptrdiff_t>(rows), column.end());
        // Noise is drawn in single precision, which each instruction set rounds in its own way.
        const double tolerance = name == "error" || name == "consensus" ? 1e-4 : 1e-12;
        CHECK(sum / batch.trials ==
              doctest::Approx(expected.get<double>()).epsilon(tolerance).scale(1e-9));
      }
    });
  });
}

TEST_CASE("lockstep and the ideal network's changing weights give the timetable's every row") {
  int in_other_ways = 0;
  for_drawn_networks(1, [&](const Prepared& prepared, Batch batch, const nlohmann::json& /*end*/) {
    const Scenario& scenario = prepared.scenario();
    if (bytes_of(RoundLoop(scenario, batch)) == bytes_of(RoundLoop(scenario, batch, true))) return;
    ++in_other_ways;
    const BatchRecord quick = prepared.run(batch);
    const BatchRecord general = finished(RoundLoop(scenario, batch, true));
    CHECK(distance(quick.compared(), general.compared()) < 1e-11);
    CHECK(distance(quick["consensus"], general["consensus"]) < 1e-11);
    for (const char* count : {"iterations", "messages", "bytes", "gradients"})
      CHECK(quick[count] == general[count]);
  });
  CHECK(in_other_ways > 60);
}

TEST_CASE("a random network that is saved again and again goes on to the same bits") {
  Random random(3, 0);
  for_drawn_networks(2, [&](const Prepared& prepared, Batch batch, const nlohmann::json& /*end*/) {
    const auto longest = static_cast<std::uint64_t>(prepared.study.spec(0).rounds / 4);
    std::string saved = bytes_of(RoundLoop(prepared.scenario(), batch));
    for (bool is_finished = false; !is_finished;) {
      RoundLoop loop(prepared.scenario(), batch);
      BinaryReader in(saved);
      loop.load(in);
      REQUIRE(in.at_end());
      loop.advance(static_cast<Round>(random.below(longest)), false);
      saved = bytes_of(loop);
      is_finished = loop.finished();
      if (is_finished) CHECK(bytes_of(loop.take_record()) == bytes_of(prepared.run(batch)));
    }
  });
}

TEST_CASE("threads that share one trial's districts and blocks change no bit") {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 3);
  const Settings timed{"seconds=0.2", "record.every=5",
                       R"(graph={"type": "random_regular", "nodes": 4200, "degree": 3})",
                       R"(clock={"compute": {"type": "lognormal", "median": 0.02, "sigma": 0.5},
                                 "latency": {"type": "exponential", "mean": 0.02}})"};
  for (const Settings& settings :
       {Settings{"network.loss=0.1"}, Settings{"algorithms.0=dsgd", "network.policy=stale"},
        Settings{"algorithms.0=edas_robust", "network.policy=stale", "network.expiry_seconds=0.05"},
        Settings{"algorithms.0=push_diging", "graph.sample=matching", "network.policy=stale"},
        Settings{"algorithms.0=saddopt",
                 R"(network.loss={"type": "burst", "rate": 0.2, "length_seconds": 0.1})"}}) {
    CAPTURE(settings.front());
    const Prepared prepared(timed + settings);
    tbb::task_arena(3).execute([&] {
      CHECK(bytes_of(finished(RoundLoop(prepared.scenario(), {}), true)) ==
            bytes_of(prepared.run()));
    });
  }
}

TEST_CASE("lockstep leaves to the timetable a network that sends a message very many times") {
  const auto suits = [](const Settings& settings) {
    const Prepared prepared(Settings{"seconds=9", "clock.compute=0.01", "clock.latency=1"} +
                            settings);
    return Lockstep::suits(channel_setup(prepared.scenario()));
  };
  CHECK(suits({"network.loss=0.9", "network.timeout_seconds=0.1"}));
  CHECK_FALSE(suits({"network.loss=0.9999"}));
  CHECK_FALSE(suits({"network.timeout_seconds=0.001"}));
}

TEST_CASE("a timetable opens only the rounds in which something happens") {
  // Of 200,000 ticks, 199 end an exchange and 200 hold its sending.
  CHECK(usage_of({"seconds=10", R"(clock={"compute": 0.0001, "latency": 0.05})"}).rounds == 399);
}

TEST_CASE("the slots follow the messages that can still be read, and not the length of the run") {
  const Settings long_vectors{"seconds=30",         "problem.dimension=500",
                              "clock.compute=0.01", "network.policy=stale",
                              "network.expiry=2e9", "graph.type=complete"};
  constexpr std::size_t agents = 5;
  for (const std::string algorithm : {"dsgd", "edas_robust", "sgp"}) {
    CAPTURE(algorithm);
    // What a dead link holds stays, and so would the letters to a dead agent if they piled up.
    CHECK(usage_of(long_vectors + only(algorithm) + Settings{R"(network.outages=[
        {"link": [0, 1], "from_seconds": 1}, {"agent": 2, "from_seconds": 2}])"})
              .slots < 8 * agents);
    // A hundred messages are under way, and four listeners share each.
    const std::size_t slots =
        usage_of(long_vectors + only(algorithm) + Settings{"clock.latency=1"}).slots;
    CHECK(slots > 100 * agents);
    CHECK(slots < 125 * agents);
  }
}

}  // namespace edas::test
