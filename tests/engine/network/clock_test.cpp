// Runs with a clock, against closed forms and simulators that know no ticks.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "edas/run.hpp"
#include "engine/network/event_queue.hpp"
#include "engine/network/timing.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"
#include "support/prepared.hpp"

namespace edas::test {
namespace {

constexpr const char* kite = R"(graph={"type": "edges", "edges": [[0,1],[0,2],[0,3],[1,2],[3,4]]})";
constexpr const char* lognormal =
    R"(clock.compute={"type": "lognormal", "median": 0.02, "sigma": 0.5})";

Results run_timed(const Settings& settings) {
  return run_json(R"({"seconds": 4, "trials": 512, "record": {"every_seconds": 0.5}, "initial": 2,
      "graph": {"type": "ring", "nodes": 5}, "algorithms": ["dsgd"], "clock": {"compute": 0.02},
      "problem": {"type": "quadratic", "noise": 0.3, "centers": [1, -2, 0.5, 3, 0]},
      "stepsize": {"type": "diminishing", "scale": 2, "offset": 40}})",
                  {.settings = settings, .threads = 1});
}

std::vector<ResultRow> timed_curve(const Settings& settings) {
  return run_timed(settings).cases.at(0).algorithms.at(0).curve;
}

/// The agents' mean iterations by the end, from T_i+ = max(T_i + b_i, T_j + b_j + latency_ji).
double max_plus_iterations(const Graph& graph, double seconds,
                           const std::function<double(std::size_t)>& busy,
                           const std::function<double()>& latency) {
  std::vector<double> times(graph.agents());
  double iterations = 0;
  while (std::ranges::min(times) <= seconds) {
    std::vector<double> sent = times;
    for (std::size_t i = 0; i < times.size(); ++i) sent[i] += busy(i);
    for (std::size_t i = 0; i < times.size(); ++i) {
      times[i] = sent[i];
      for (const std::size_t j : graph.senders_to(i))
        times[i] = std::max(times[i], sent[j] + latency());
      if (times[i] <= seconds) ++iterations;
    }
  }
  return iterations / static_cast<double>(graph.agents());
}

}  // namespace

TEST_CASE("with one compute time and no latency, every algorithm is as on an ideal network") {
  std::uint32_t turn = 0;
  for (const AlgorithmEntry& entry : algorithms_with_recurrences()) {
    for (const std::string policy : {"wait", "stale"}) {
      const std::size_t dimension = std::array<std::size_t, 3>{1, 3, 18}[++turn % 3];
      const Batch batch = dimension < wide_dimension ? Batch{16, 5, 16} : Batch{3, 1, 1};
      const Settings common = uneven_setting(dimension) + only(entry.name);
      INFO(entry.name, " under ", policy);
      const Prepared probe(common + Settings{"seconds=1", "clock.compute=0.03"});
      const Workload& work = probe.scenario().workload;
      const double iteration = 0.03 * (work.gradients[0] + work.gradients[1]);
      // The run ends half-way through iteration 13, of which an exchange without gradients is done.
      const int rounds =
          12 * work.exchanges + (work.exchanges == 2 && work.gradients[0] == 0 ? 1 : 0);
      const BatchRecord ideal =
          Prepared(common + Settings{fmt::format("rounds={}", rounds)}).run(batch);
      const Prepared timed(common + Settings{fmt::format("seconds={}", 12.5 * iteration),
                                             "clock.compute=0.03", "network.policy=" + policy});
      const BatchRecord record = timed.run(batch);
      CHECK(record.errors().back() == doctest::Approx(ideal.errors().back()).epsilon(1e-11));
      for (const char* count : {"iterations", "messages", "bytes", "gradients"}) {
        CHECK(record[count].back() == ideal[count].back());
      }
      CHECK(timed.warnings().find("stale") == std::string::npos);
    }
  }
}

TEST_CASE(
    "an exchange is charged for the gradients since the last, and the bytes to each listener") {
  const auto work_of = [](const std::string& algorithm) {
    return Prepared({"algorithms=[" + algorithm + "]", "seconds=1", "problem.dimension=10",
                     R"(clock={"compute": 0.01, "bandwidth": 1e6})"})
        .scenario()
        .workload;
  };
  CHECK(work_of(R"("edas")") == Workload{1, {1, 0}, {80, 0}});
  CHECK(work_of(R"("diging")") == Workload{1, {1, 0}, {160, 0}});
  CHECK(work_of(R"({"type": "led", "local_steps": 7})") == Workload{1, {7, 0}, {80, 0}});
  CHECK(work_of(R"("dsmt")") == Workload{2, {0, 1}, {80, 80}});
  CHECK(work_of(R"("aug_dgm")") == Workload{2, {0, 1}, {80, 80}});
  CHECK(work_of(R"({"type": "choco", "compressor": "random_k", "k": 2})") ==
        Workload{1, {1, 0}, {16, 0}});
}

TEST_CASE("under wait, the iterations are those of the max-plus recurrence") {
  const Settings common{"seconds=40", "clock.speed=[1, 0.6, 2, 1, 1]", "clock.bandwidth=32000",
                        "trials=48"};
  const std::array speeds{1.0, 0.6, 2.0, 1.0, 1.0};
  Random random(7, 0);
  struct Model {
    Settings settings;
    std::function<double()> compute, latency;
  };
  const auto exponential = [&](double mean) { return -mean * std::log(1 - random.uniform()); };
  const auto with_resends = [&] {
    double late = 0.007;
    while (random.uniform() < 0.3) late += 0.05;
    return late;
  };
  const std::vector<Model> models{
      {{kite, "clock.latency=0.013"}, [] { return 0.02; }, [] { return 0.013; }},
      {{kite, lognormal, R"(clock.latency={"type": "uniform", "min": 0.01, "max": 0.09})"},
       [&] { return 0.02 * std::exp(0.5 * random.normal()); },
       [&] { return 0.01 + 0.08 * random.uniform(); }},
      {{"graph.type=directed_ring", "algorithms.0=sgp",
        R"(clock.compute={"type": "exponential", "mean": 0.02})",
        R"(clock.latency={"type": "lognormal", "median": 0.1, "sigma": 0.3})"},
       [&] { return exponential(0.02); },
       [&] { return 0.1 * std::exp(0.3 * random.normal()); }},
      {{kite, R"(clock.compute={"type": "uniform", "max": 0.04})", "clock.latency=0.007",
        "network.loss=0.3", "network.timeout_seconds=0.05"},
       [&] { return 0.04 * random.uniform(); },
       with_resends}};
  for (const Model& model : models) {
    CAPTURE(model.settings[1]);
    const Prepared shape(only("sgp") + Settings{model.settings[0]});
    const Graph& graph = shape.graph();
    const auto busy = [&](std::size_t i) {
      const double bits = 64.0 * (graph.directed ? 2 : 1) *
                          static_cast<double>(std::ranges::count(graph.sender, i));
      return model.compute() / speeds[i] + bits / 32000;
    };
    constexpr int trials = 200;
    double expected = 0;
    for (int trial = 0; trial < trials; ++trial)
      expected += max_plus_iterations(graph, 40, busy, model.latency) / trials;
    CHECK(timed_curve(common + model.settings).back().iterations ==
          doctest::Approx(expected).epsilon(&model == models.data() ? 1e-12 : 0.01));
  }
}

TEST_CASE("under wait with a clock, each agent's k-th iterate is its ideal k-th iterate") {
  for (const std::string algorithm :
       {"edas", "edas_robust", "gradient_push", "choco", "saddopt", "nids"}) {
    const Settings common = only(algorithm) + Settings{kite, "problem.dimension=2"};
    // Agent 4 stops in its iteration 9, and each of the others as much later as it is far from it.
    const Prepared timed(
        common +
        Settings{"seconds=60",
                 R"(clock={"compute": 1, "latency": {"type": "exponential", "mean": 1e-4}})",
                 R"(network.outages=[{"agent": 4, "from_seconds": 9.5}])"});
    RoundLoop loop(timed.scenario(), {});
    loop.advance(never, false);
    for (std::size_t agent = 0; const int iterations : {10, 11, 11, 9, 9}) {
      const Prepared ideal(common + Settings{fmt::format("rounds={}", iterations)});
      RoundLoop expected(ideal.scenario(), {});
      expected.advance(never, false);
      CHECK(distance(loop.iterate(agent, 0), expected.iterate(agent, 0)) < 1e-13);
      ++agent;
    }
    CHECK(loop.take_record().stall ==
          "agent 3 waits in iteration 9 for agent 4, which is down from 9.5 s on");
  }
}

TEST_CASE("under stale, the curves are those of a queue of events") {
  for (const std::string algorithm : {"dsgd", "sgp", "edas_robust"}) {
    for (const bool faulty : {false, true}) {
      if (faulty && algorithm == "sgp") continue;  // it diverges
      CAPTURE(algorithm);
      CAPTURE(faulty);
      EventModel model{.algorithm = algorithm,
                       .centers = {1, -2, 0.5, 3, 0},
                       .speeds = {1, 1, 2, 0.3, 1},
                       .noise = 0.3,
                       .initial = 2,
                       .median = 0.02,
                       .sigma = 0.5,
                       .mean_latency = 0.03,
                       .seconds_per_number = 0.002,
                       .gain = 0.05};
      Settings settings =
          only(algorithm) + Settings{kite,
                                     lognormal,
                                     "clock.speed=[1, 1, 2, 0.3, 1]",
                                     "clock.bandwidth=32000",
                                     R"(clock.latency={"type": "exponential", "mean": 0.03})",
                                     "network.policy=stale"};
      if (algorithm == "edas_robust") settings.emplace_back("algorithms.0.gain=0.05");
      if (algorithm == "sgp") {  // a slow agent would drain its weights
        model.speeds[3] = 0.9;
        model.speeds[2] = 1.2;
        model.mean_latency = 0.01;
        settings =
            settings + Settings{"clock.speed=[1, 1, 1.2, 0.9, 1]", "clock.latency.mean=0.01"};
      }
      if (faulty) {
        model.loss = 0.3;
        model.expiry = 0.2;
        model.outage_from = 1;
        model.outage_until = 2.4;
        settings =
            settings +
            Settings{"network.loss=0.3", "network.expiry_seconds=0.2",
                     R"(network.outages=[{"agent": 1, "from_seconds": 1, "until_seconds": 2.4}])"};
      }
      const std::vector<ResultRow> curve = timed_curve(settings);
      std::vector<double> times;
      std::ranges::transform(curve, std::back_inserter(times), &ResultRow::seconds);
      constexpr double trials = 512;
      const Prepared shape({kite});
      std::vector<double> means(times.size());
      std::vector<double> squares(times.size());
      for (std::uint32_t trial = 0; trial < trials; ++trial) {
        const std::vector<double> errors = simulate_events(model, shape.graph(), times, trial);
        for (std::size_t row = 0; row < times.size(); ++row) {
          means[row] += errors[row] / trials;
          squares[row] += errors[row] * errors[row] / trials;
        }
      }
      REQUIRE(times.size() >= 9);
      for (std::size_t row = 1; row < times.size(); ++row) {
        const double se = std::sqrt((squares[row] - means[row] * means[row]) / (trials - 1));
        CHECK(std::abs(curve[row].error - means[row]) < 1.96 * (se + curve[row].error_se));
        CHECK(se < 0.1 * means[row]);
      }
    }
  }
}

TEST_CASE("halving the default tick moves no curve beyond its interval") {
  for (const std::string compute :
       {"0.02", R"({"type": "lognormal", "median": 0.02, "sigma": 0.5})",
        R"({"type": "exponential", "mean": 0.02})"}) {
    for (const std::string method : {"edas wait", "dsmt wait", "dsgd stale", "edas_robust stale",
                                     "gradient_push stale", "sgd stale"}) {
      INFO(method, " with ", compute);
      const std::size_t space = method.find(' ');
      const Settings settings = only(method.substr(0, space)) +
                                Settings{"network.policy=" + method.substr(space + 1),
                                         "clock.compute=" + compute,
                                         "trials=128",
                                         "seconds=7.2",
                                         "record.every_seconds=0.72",
                                         "clock.speed.2=0.5",
                                         R"(clock.latency={"type": "uniform", "max": 0.02})",
                                         "network.loss=0.1"};
      const Results coarse = run_timed(settings);
      const double tick = nlohmann::json::parse(coarse.summary_json)["cases"][0]["clock"]["tick"];
      const std::vector<ResultRow>& curve = coarse.cases[0].algorithms[0].curve;
      const std::vector<ResultRow> fine =
          timed_curve(settings + Settings{fmt::format("clock.tick={}", tick / 2),
                                          fmt::format("record.every={}", 2 * curve[1].round)});
      REQUIRE(fine.size() == curve.size());
      for (std::size_t row = 1; row < curve.size(); ++row) {
        REQUIRE(fine[row].seconds == curve[row].seconds);
        CHECK(std::abs(fine[row].error - curve[row].error) <= 1.96 * curve[row].error_se);
      }
    }
  }
}

TEST_CASE("edas_robust reaches x* whatever the speeds, where dsgd stays away") {
  const Settings uneven{"trials=2",
                        "seconds=400",
                        "problem.noise=0",
                        "stepsize=0.02",
                        lognormal,
                        "clock.speed=[4, 1, 0.2, 1, 1]",
                        "clock.latency=0.03",
                        "network.policy=stale",
                        "network.loss=0.2"};
  CHECK(timed_curve(uneven + only("dsgd")).back().error > 1e-3);
  // The sums grow with time, and their rounding with them.
  CHECK(timed_curve(uneven + only("edas_robust")).back().error < 1e-20);
}

TEST_CASE("an expiry or a timeout of more ticks than an instant can count is never reached") {
  for (const std::string setting : {"network.expiry=", "network.timeout="}) {
    const Settings common{
        "trials=1", "network.loss=0.3",
        setting == "network.expiry=" ? "network.policy=stale" : "network.policy=wait"};
    const ResultRow unreached = timed_curve(common + Settings{setting + "1000"}).back();
    for (const char* ticks : {"1.1e7", "1.5e9", "2e9"}) {
      const ResultRow last = timed_curve(common + Settings{setting + ticks}).back();
      CHECK(last.error == unreached.error);
      CHECK(last.messages == unreached.messages);
    }
  }
}

TEST_CASE("sgd takes the agents' mean compute time, and heeds nothing else") {
  const std::vector<ResultRow> timed =
      timed_curve(only("sgd") + Settings{"trials=3", "clock.speed.0=0.25", "clock.latency=9",
                                         "network.loss=0.5"});
  const std::vector<ResultRow> ideal =
      timed_curve(only("sgd") + Settings{"trials=3", "clock=null", "rounds=125", "record.every=1"});
  for (const ResultRow& row : timed) {
    const auto iterations = static_cast<std::size_t>(row.seconds / 0.032 + 1e-9);
    CHECK(row.iterations == iterations);
    CHECK(row.error == ideal.at(iterations).error);
  }
  CHECK(timed.back().seconds == 4);
  CHECK(std::isnan(ideal.back().seconds));
}

TEST_CASE("bursts in seconds have their rate and their mean length") {
  const Prepared prepared(
      only("dsgd") +
      Settings{"graph.nodes=2", "seconds=1000", "clock.compute=0.01", "network.policy=stale",
               R"(network.loss={"type": "burst", "rate": 0.2, "length_seconds": 0.5})"});
  Timing timing(channel_setup(prepared.scenario()));
  constexpr Round probes = 1'000'000;
  double lost = 0;
  double bursts = 0;
  for (Round probe = 1, losing = 0; probe <= probes; ++probe) {
    const Round now =
        timing.arrival(0, 0, prepared.time().instants(probe * 0.005), probe, 0) == end_of_time ? 1
                                                                                               : 0;
    lost += now;
    bursts += now > std::exchange(losing, now) ? 1 : 0;
  }
  CHECK(lost / probes == doctest::Approx(0.2).scale(0).epsilon(0.06));
  CHECK(0.005 * lost / bursts == doctest::Approx(0.5).scale(0).epsilon(0.06));
}

TEST_CASE("times in the summary are in seconds, and do not hang on the tick") {
  const auto summary = [](const std::string& tick) {
    return nlohmann::json::parse(run_timed({"trials=64", "seconds=200", "record.per_decade=200",
                                            R"(algorithms=["dsgd", "sgd"])", "clock.tick=" + tick})
                                     .summary_json)["cases"][0]["algorithms"];
  };
  const auto coarse = summary("0.02");
  const auto fine = summary("0.002");
  const double transient = coarse["dsgd"]["transient_seconds"];
  CHECK(transient > 2);
  CHECK(transient == doctest::Approx(0.02 * coarse["dsgd"]["transient_time"].get<double>()));
  CHECK(fine["dsgd"]["transient_seconds"].get<double>() ==
        doctest::Approx(transient).epsilon(0.05));
  CHECK(fine["dsgd"]["time_to_error"].size() == coarse["dsgd"]["time_to_error"].size());

  // Without noise SGD's error is 1.5^2 0.9^(2 k), which passes 1e-6 at k = 69.4.
  const auto exact = nlohmann::json::parse(
      run_timed(only("sgd") + Settings{"trials=1", "problem.noise=0", "stepsize=0.1",
                                       "record.every=1", "clock.tick=0.02"})
          .summary_json);
  const auto& milestone = exact["cases"][0]["algorithms"]["sgd"]["time_to_error"][6];
  CHECK(milestone["error"] == 1e-6);
  CHECK(milestone["seconds"].get<double>() ==
        doctest::Approx(0.02 * std::log(1e-6 / 2.25) / std::log(0.81)));
}

TEST_CASE("mistakes with a clock are refused with the cure") {
  const std::vector<std::pair<Settings, const char*>> mistakes{
      {{"network.delay=1"},
       "network.delay: it counts rounds, which the clock replaces. Remove it, and set "
       "clock.latency"},
      {{"network.period=2"}, "set clock.speed"},
      {{"network.activity=0.5"}, "network.activity: it counts rounds"},
      {{R"(network.links=[{"link": [0, 1], "delay": 1}])"}, "network.links.0.delay"},
      {{"clock=null"}, "seconds: a time in seconds needs a clock"},
      {{"clock=null", "rounds=5", "record.every=1",
        R"(network.links=[{"link": [0, 1], "latency": 1}])"},
       "latency: a time in seconds needs a clock"},
      {{"clock.tick=0.011", "clock.speed.3=2"},
       "agent 3 of dsgd typically makes one in 0.01 s. Use at most 0.01"},
      {{"clock.tick=0.015", lognormal}, "Use at most 0.01"},
      {{"seconds=1e9"}, "the limit is 2e+09"},
      {{"clock.speed=[1, 2]"}, "clock.speed"},
      {{"clock.bandwidth=0"}, "clock.bandwidth"},
      {{"network.expiry=3", "network.expiry_seconds=1"}, "network.expiry gives the same in rounds"},
      {{"network.timeout_seconds=1e-9"}, "too short beside the tick"},
      {{R"(network.outages=[{"agent": 0, "from_seconds": 2, "until_seconds": 1}])"},
       "later than from_seconds"},
      {{R"(network.outages=[{"agent": 0, "from_seconds": 2, "until_seconds": 2.001}])"},
       "less than a tick"},
      {{R"(clock.latency={"type": "geographic"})"}, "the graph has none"},
      {{"method=exact"}, "has a clock"},
      {{R"json(algorithms=[{"type": "recurrence", "step": ["x = W(x)"]}])json"},
       "evaluates no gradient"}};
  for (const auto& mistake : mistakes) {
    CHECK(input_error_of([&] { run_timed(mistake.first); }) == Mentions(mistake.second));
  }
}

TEST_CASE("warnings with a clock speak in seconds") {
  const Settings stale_clock{"seconds=20", "clock.compute=0.02", "network.policy=stale"};
  CHECK(Prepared(stale_clock + Settings{"clock.latency=0.001"}).warnings() ==
        Mentions("messages have a latency"));
  CHECK(Prepared(stale_clock + Settings{lognormal}).warnings() ==
        Mentions("agents finish at different times"));
  CHECK(Prepared(stale_clock + only("sgp") + Settings{"clock.speed.2=3"}).warnings() ==
        Mentions("agents 0 and 2 iterate at different rates"));
  CHECK(
      Prepared(stale_clock + only("gradient_push") +
               Settings{R"(network.outages=[{"agent": 0, "from_seconds": 1, "until_seconds": 3}])"})
          .warnings() == Mentions("agent 0 is down from 1 s to 3 s"));
  CHECK(Prepared(stale_clock + only("dsgd") + Settings{lognormal, "network.expiry_seconds=0.02"})
            .warnings() == Mentions("Set network.expiry_seconds to"));
  CHECK(Prepared({"clock.compute=0.02"}).warnings() == Mentions("That is the unit here of rounds"));
  CHECK(Prepared({"clock.compute=0.02", "clock.tick=0.01"}).warnings().empty());
}

}  // namespace edas::test
