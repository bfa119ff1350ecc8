// Whole algorithms under each policy, over seeded random graphs and faults.
#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "edas/run.hpp"
#include "engine/network/slow_stale.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "support/files.hpp"
#include "support/prepared.hpp"

namespace edas::test {
namespace {

/// The timing of the wait policy, one message at a time. It needs no values.
class SlowWait {
 public:
  SlowWait(const Rig& rig, std::size_t trial)
      : sent(rig.agents()),
        finished(rig.agents()),
        rig_(rig),
        fates_(rig, trial),
        copies_(rig.graph().links()) {}

  void run_round() {
    const Graph& graph = rig_.graph();
    std::vector<bool> may_send(rig_.agents(), true);
    for_each_link([&](std::size_t receiver, std::size_t link) {
      if (finished[receiver] + 1 < sent[graph.sender[link]]) may_send[graph.sender[link]] = false;
    });
    for (std::size_t i = 0; i < rig_.agents(); ++i) {
      if (fates_.awake(i, round_) && sent[i] == finished[i] && may_send[i]) ++sent[i];
    }
    std::vector<bool> complete(rig_.agents(), true);
    for_each_link([&](std::size_t receiver, std::size_t link) {
      std::vector<Copy>& copies = copies_[link];
      copies.resize(sent[graph.sender[link]]);
      std::uint32_t stream = 0;
      for (auto copy = copies.rbegin(); copy != copies.rend(); ++copy) {
        if (!fates_.awake(graph.sender[link], round_) || copy->arrives < round_ ||
            copy->resend > round_)
          continue;
        ++messages;
        copy->resend = round_ + static_cast<Round>(rig_.scenario.network->timeout());
        if (const auto delay = fates_.delay(link, round_, stream++))
          copy->arrives = std::min(copy->arrives, round_ + *delay);
      }
      const std::size_t needed = finished[receiver];
      if (needed >= copies.size() || copies[needed].arrives > round_) complete[receiver] = false;
    });
    for (std::size_t i = 0; i < rig_.agents(); ++i) {
      if (fates_.awake(i, round_) && sent[i] > finished[i] && complete[i]) ++finished[i];
    }
    ++round_;
  }

  std::vector<std::size_t> sent, finished;
  double messages = 0;

 private:
  struct Copy {
    Round arrives = never;
    Round resend = 0;
  };

  void for_each_link(const std::function<void(std::size_t, std::size_t)>& visit) const {
    for (std::size_t i = 0; i < rig_.agents(); ++i) {
      for (std::size_t link = rig_.graph().first_link[i]; link < rig_.graph().first_link[i + 1];
           ++link)
        visit(i, link);
    }
  }

  const Rig& rig_;
  Fates fates_;
  std::vector<std::vector<Copy>> copies_;
  Round round_ = 0;
};

/// Calls `test` for every decentralised algorithm, on random settings, in each instruction set.
void for_random_settings(const std::string& policy, int repeats,
                         const std::function<void(const Settings&, std::uint64_t)>& test) {
  std::uint64_t seed = 0;
  for (const AlgorithmEntry& entry : algorithms_with_recurrences()) {
    // SlowStale knows the methods in C++, and tests/parts/language holds recurrences to those.
    if (policy == "stale" && entry.traits.runs_recurrence({})) continue;
    for (int repeat = 0; repeat < repeats && !entry.centralised; ++repeat) {
      const bool directed = accepts_directed_graph(entry) && repeat % 2 == 1;
      // Under stale, lost mass soon makes the push family diverge, which would end the comparison.
      const Settings settings = random_faulty_setting(++seed, policy, directed) + only(entry.name) +
                                Settings{entry.name == "saddopt" ? "rounds=25" : "rounds=60"};
      INFO(entry.name, " with seed ", seed);
      for_each_simd([&] { test(settings, seed); });
    }
  }
}

void check_stale(const Rig& rig, Batch batch) {
  RoundLoop loop(rig.scenario, batch);
  loop.advance(never, false);
  double messages = 0;
  double iterations = 0;
  for (std::size_t lane = 0; lane < batch.trials; ++lane) {
    SlowStale slow(rig, batch.first_trial + lane);
    for (Round round = 0; round < rig.spec.rounds; ++round) slow.run_round();
    // A weight near zero magnifies rounding in the push family.
    CHECK(distance(iterates(loop, rig.agents(), lane), slow.iterates()) < 1e-7);
    messages += slow.messages;
    iterations += slow.iterations / static_cast<double>(rig.agents());
  }
  const BatchRecord record = loop.take_record();
  CHECK(record["messages"].back() == messages);
  CHECK(record["iterations"].back() == doctest::Approx(iterations).epsilon(1e-12));
}

void check_wait(const Settings& settings, Batch batch) {
  const Rig rig(settings);
  // An ideal run that stops after k rounds has not begun the next.
  const auto ideal_after = [&, ideal = Rig(settings + Settings{"network={}"})](std::size_t rounds) {
    Scenario scenario = ideal.scenario;
    scenario.recorded_rounds =
        std::make_shared<const std::vector<Round>>(1, static_cast<Round>(rounds));
    RoundLoop loop(scenario, batch);
    loop.advance(never, false);
    return iterates(loop, rig.agents(), batch.trials - 1);
  };
  RoundLoop loop(rig.scenario, batch);
  loop.advance(never, false);
  const auto exchanges = static_cast<std::size_t>(exchanges_of(rig.scenario.info.message));
  double messages = 0;
  double iterations = 0;
  for (std::size_t lane = 0; lane < batch.trials; ++lane) {
    SlowWait slow(rig, batch.first_trial + lane);
    for (Round round = 0; round < rig.spec.rounds; ++round) slow.run_round();
    messages += slow.messages;
    for (std::size_t agent = 0; agent < rig.agents(); ++agent) {
      const std::size_t done = slow.finished[agent] / exchanges;
      iterations += static_cast<double>(done) / static_cast<double>(rig.agents());
      if (lane + 1 < batch.trials) continue;
      const std::vector<double> all = ideal_after(slow.finished[agent]);
      const double* expected = &all[agent * rig.setting.dimension];
      CHECK(distance(loop.iterate(agent, lane), {expected, expected + rig.setting.dimension}) <
            1e-13);
    }
  }
  const BatchRecord record = loop.take_record();
  CHECK(record["messages"].back() == messages);
  CHECK(record["iterations"].back() == doctest::Approx(iterations).epsilon(1e-12));
  CHECK(record.stall.empty());
}

/// Passes everything on to an algorithm, and shows each round's state before the agents send.
class Spy : public Algorithm {
 public:
  Spy(std::shared_ptr<const Algorithm> inner, std::function<void(Agent&)> look)
      : inner_(std::move(inner)), look_(std::move(look)) {}
  void start(Agent& agent) const override { inner_->start(agent); }
  void send(Agent& agent) const override {
    inner_->send(agent);
    look_(agent);
  }
  void receive(Agent& agent) const override {
    inner_->receive(agent);
    look_(agent);
  }
  int samples_per_iteration() const override { return inner_->samples_per_iteration(); }
  void send_asleep(Agent& agent) const override { inner_->send_asleep(agent); }

 private:
  std::shared_ptr<const Algorithm> inner_;
  std::function<void(Agent&)> look_;
};

}  // namespace

TEST_CASE("under stale, every algorithm agrees with a message-by-message simulator") {
  for_random_settings("stale", 6, [](const Settings& settings, std::uint64_t seed) {
    check_stale(Rig(settings),
                seed % 3 == 0 ? Batch{5, 1, 1} : Batch{16, seed % 5 == 0 ? 16U : 3U, 16});
  });
}

TEST_CASE("under stale, every coordinate meets the same faults") {
  for_random_settings("stale", 2, [](const Settings& settings, std::uint64_t) {
    const auto final_iterate = [&](std::size_t p, Batch batch) {
      const Rig rig(settings + Settings{"record.every=1000", "problem.noise=0",
                                        "problem.centers={\"type\": \"normal\", \"std\": 0}",
                                        "problem.dimension=" + std::to_string(p)});
      if (rig.scenario.info.name == "choco" && p > 1) return std::vector<double>{};
      RoundLoop loop(rig.scenario, batch);
      loop.advance(never, false);
      return loop.iterate(1, 9 - batch.first_trial);
    };
    const double expected = final_iterate(1, {9, 1, 1})[0];
    for (const auto& x : {final_iterate(3, {0, 16, 16}), final_iterate(3, {9, 1, 1}),
                          final_iterate(19, {9, 1, 1})}) {
      for (const double value : x) CHECK(distance({value}, {expected}) < 1e-9);
    }
  });
}

TEST_CASE(
    "under wait, each agent's k-th iterate is its ideal k-th iterate, at the simulator's pace") {
  for_random_settings("wait", 6, [](const Settings& settings, std::uint64_t seed) {
    const std::size_t p = std::array<std::size_t, 4>{1, 1, 3, 18}[seed % 4];
    const bool wide = p < wide_dimension && seed % 3 != 0;
    check_wait(settings + Settings{"problem.dimension=" + std::to_string(p), "rounds=120"},
               wide ? Batch{16, seed % 5 == 0 ? 16U : 11U, 16} : Batch{5, 1, 1});
  });
}

TEST_CASE("both policies agree with their simulators, however long and spread the delays") {
  for (const std::string delay :
       {R"({"type": "uniform", "max": 3})", R"({"type": "uniform", "min": 2, "max": 60})", "250",
        "251", R"({"type": "geometric", "mean": 4, "max": 400})"}) {
    for (const char* activity : {"network.activity=1", "network.activity=0.8"}) {
      for (const char* algorithm : {"edas_robust", "choco", "dsmt"}) {
        INFO(delay, " ", std::string(activity), " ", std::string(algorithm));
        const Settings settings =
            only(algorithm) +
            Settings{"network.delay=" + delay, "network.loss=0.2", activity,
                     "stepsize=0.01",          "rounds=270",       "record.every=270"};
        for (const Batch batch : {Batch{5, 1, 1}, Batch{16, 2, 16}}) {
          for_each_simd([&] {
            check_wait(settings, batch);
            check_stale(Rig(settings + Settings{"network.policy=stale"}), batch);
          });
        }
      }
    }
  }
}

TEST_CASE("under wait with a constant delay d, round (d + 1) k is the ideal round k") {
  for (const std::string algorithm : {"edas", "dsgt", "dsmt", "edas_robust", "push_pull"}) {
    for (const Round d : {1, 4}) {
      const Settings common = uneven_setting(2, algorithm == "push_pull") + only(algorithm);
      const BatchRecord ideal = Rig(common + Settings{"rounds=40"}).run({0, 16, 16});
      const BatchRecord slow = Rig(common + Settings{"network.delay=" + std::to_string(d),
                                                     "rounds=" + std::to_string(40 * (d + 1)),
                                                     "record.every=" + std::to_string(d + 1)})
                                   .run({0, 16, 16});
      CHECK(slow.errors() == ideal.errors());
      CHECK(slow["consensus"] == ideal["consensus"]);
      CHECK(slow["iterations"] == ideal["iterations"]);
      CHECK(slow["messages"] == ideal["messages"]);
      CHECK(slow["bytes"] == ideal["bytes"]);
    }
  }
}

TEST_CASE("a run that can no longer advance says who waits for whom") {
  const auto stall = [](const std::string& setting) {
    return Rig({setting}).run({0, 4, 16}).stall;
  };
  CHECK(stall(R"(network.outages=[{"agent": 2, "from": 10}])") ==
        "agent 1 waits in iteration 10 for agent 2, which is down from round 10 on; "
        "agent 3 waits in iteration 10 for agent 2, which is down from round 10 on");
  CHECK(
      stall(R"(network.links=[{"link": [0, 4], "one_way": true, "loss": 1}])") ==
      "agent 4 waits in iteration 0 for agent 0, which has a link to it that loses every message");
  CHECK(stall(R"(network.outages=[{"agent": 2, "from": 10, "until": 50}])").empty());
  CHECK(stall("network.loss=0.9").empty());
}

TEST_CASE("sgd ignores the network, and edas_robust is EDAS on an ideal one") {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Settings faulty = random_faulty_setting(seed, "stale", false);
    const Settings ideal = faulty + Settings{R"(network={"policy": "stale"})"};
    CHECK(Rig(faulty + only("sgd")).run({}).errors() == Rig(ideal + only("sgd")).run({}).errors());
    CHECK(distance(Rig(ideal + only("edas_robust")).run({0, 16, 16}).errors(),
                   Rig(ideal + only("edas")).run({0, 16, 16}).errors()) < 1e-12);
  }
}

TEST_CASE("gradient_push conserves its weight, counting what is in transit") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Rig rig(random_faulty_setting(seed, "stale", seed % 2 == 0) + only("gradient_push") +
            Settings{R"(stepsize={"type": "constant", "value": 1e-12})"});
    const Graph& graph = rig.graph();
    const std::size_t n = rig.agents();
    std::vector<double> weights(n, 1);
    std::vector<double> sums(n);
    rig.scenario.algorithm = std::make_shared<Spy>(rig.scenario.algorithm, [&](Agent& agent) {
      std::copy_n(agent.state(1).target().data, n, weights.begin());
      std::copy_n(agent.state(3).target().data, n, sums.begin());
    });
    RoundLoop loop(rig.scenario, {});
    Fates fates(rig, 0);
    std::vector<std::vector<double>> sums_sent;
    for (loop.advance(0, false); !loop.finished(); loop.advance(1, false))
      sums_sent.push_back(sums);

    REQUIRE(sums_sent.size() == rig.spec.rounds);

    // A link still owes whatever was sent after the newest message that its receiver has used.
    double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (std::size_t i = 0; i < n; ++i) {
      Round last_awake = rig.spec.rounds - 1;
      while (!fates.awake(i, last_awake)) --last_awake;
      for (std::size_t link = graph.first_link[i]; link < graph.first_link[i + 1]; ++link) {
        const std::size_t j = graph.sender[link];
        double used = 0;
        for (Round k = 0; k <= last_awake; ++k) {
          if (fates.awake(j, k) && fates.delay(link, k).value_or(never) <= last_awake - k)
            used = sums_sent[k][j];
        }
        total += sums[j] - used;
      }
    }
    CHECK(total == doctest::Approx(static_cast<double>(n)).epsilon(1e-12));
  }
}

TEST_CASE("edas_robust's default gain allows for bursts") {
  const auto final_error = [](const std::string& algorithm) {
    return Rig({"algorithms=[" + algorithm + "]", "graph.nodes=20", "rounds=20000",
                "record.every=20000",
                R"(network={"policy": "stale", "loss": {"type": "burst", "rate": 0.3, "length": 10}})",
                R"(problem={"type": "near_sharp"})", "stepsize.scale=20", "stepsize.offset=200"})
        .run({})
        .errors()
        .back();
  };
  CHECK(final_error(R"("edas_robust")") < 1e-5);
  // The gain that suits independent losses at the same rate.
  CHECK(final_error(R"({"type": "edas_robust", "gain": 0.49})") > 1);
}

TEST_CASE("on stale messages edas_robust stays near SGD, where plain edas fails") {
  const Results results =
      run_file(source_path("configs/network/loss.json"), {.settings = {"trials=32"}});
  const auto final_error = [&](const char* label) {
    return results.cases[0].algorithm(label).curve.back().error;
  };
  CHECK(final_error("edas_robust") < 3 * final_error("sgd"));
  CHECK(final_error("edas") > 0.01);
  CHECK(std::ranges::any_of(results.warnings, [](const std::string& warning) {
    return warning.find("edas_robust") != std::string::npos &&
           warning.find("wait") != std::string::npos;
  }));
}

}  // namespace edas::test
