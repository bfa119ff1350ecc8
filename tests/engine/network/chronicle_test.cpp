// The account of the first trial.
#include "engine/network/chronicle.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "engine/network/fates.hpp"
#include "support/prepared.hpp"

namespace edas::test {
namespace {

Activity activity_of(const Prepared& prepared) {
  return replay_first_trial(channel_setup(prepared.scenario()), prepared.study.spec(0).rounds);
}

std::vector<std::size_t> holding_up(const Activity& activity) {
  std::vector<std::size_t> agents;
  for (std::size_t agent = 0; agent < activity.agents.size(); ++agent) {
    if (activity.agents[agent].holds_up) agents.push_back(agent);
  }
  return agents;
}

}  // namespace

TEST_CASE("the replay makes the iterations of the real first trial, and its spans fill the time") {
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    CAPTURE(seed);
    const std::string policy = seed % 2 == 0 ? "wait" : "stale";
    const bool directed = seed % 3 == 0;
    Settings settings = random_faulty_setting(seed, policy, directed) +
                        only(directed        ? "push_pull"
                             : seed % 5 == 0 ? "aug_dgm"
                                             : "dsgd") +
                        Settings{"rounds=90", "stepsize=1e-9", "initial=0"};
    if (seed % 7 == 0) settings.emplace_back("graph.sample.probability=0.5");
    if (seed > 40) {
      settings =
          settings +
          Settings{
              "seconds=3",
              "network.delay=0",
              "network.activity=1",
              "network.period=1",
              "network.links=[]",
              R"(clock={"compute": {"type": "exponential", "mean": 0.02}, "latency": 0.03, "bandwidth": 1e4})"};
    }
    const Prepared prepared(settings);
    const Activity activity = activity_of(prepared);
    double iterations = 0;
    for (const AgentActivity& agent : activity.agents) iterations += agent.iterations;
    CHECK(iterations / static_cast<double>(activity.agents.size()) ==
          doctest::Approx(prepared.run()["iterations"].back()).epsilon(1e-12));

    std::vector<double> reached(activity.timeline.agents);
    for (const Timeline::Span& span : activity.timeline.spans) {
      CHECK(span.from == reached[span.agent]);
      reached[span.agent] = span.until;
    }
    for (const double end : reached) CHECK(end == activity.timeline.until);
  }
}

TEST_CASE("under wait a slow agent is blamed, also for the waiting that it causes far away") {
  const Activity activity = activity_of(Prepared(
      {"graph.nodes=9", "seconds=200", R"(clock={"compute": 0.02, "speed": {"3": 0.1}})"}));
  CHECK(holding_up(activity) == std::vector<std::size_t>{3});
  CHECK(activity.agents[3].waiting == 0);
  CHECK(activity.agents[3].iterations == 1000);
  CHECK(activity.agents[3].blame > 0.8);
  for (const std::size_t other : {0, 2, 7})
    CHECK(activity.agents[other].waiting == doctest::Approx(0.9).epsilon(0.002));
  const Settings alike{"graph.nodes=9", "seconds=200",
                       R"(clock.compute={"type": "exponential", "mean": 0.02})"};
  CHECK(holding_up(activity_of(Prepared(alike))).empty());
}

TEST_CASE("under stale no one waits, and messages have the age that delay and sleep give them") {
  const Settings stale_dsgd = only("dsgd") + Settings{"network.policy=stale", "rounds=1000"};
  for (const AgentActivity& agent :
       activity_of(Prepared(stale_dsgd + Settings{"network.delay=3"})).agents) {
    CHECK(agent.age == 3);
    CHECK(agent.waiting == 0);
    CHECK_FALSE(agent.holds_up);
  }
  // Agent 0 is heard at the ages 0 to 9, and its neighbours' other neighbour at once.
  const Activity slow = activity_of(Prepared(stale_dsgd + Settings{"network.period.0=10"}));
  CHECK(slow.agents[1].age == 4.5 / 2);
  CHECK(slow.agents[0].iterations == 100);
  CHECK(holding_up(slow) == std::vector<std::size_t>{0});
}

TEST_CASE("the timeline tells late messages from lost ones and those in time") {
  const Timeline timeline =
      activity_of(
          Prepared(
              {"graph.nodes=2", "seconds=9",
               R"(clock={"compute": 1, "speed": [1, 0.5], "latency": 0.25})",
               R"(network={"timeout_seconds": 2, "outages": [{"link": [1, 0], "one_way": true, "until_seconds": 3}]})"}))
          .timeline;
  const auto fate_of = [&](std::uint32_t sender, double sent) {
    const auto found =
        std::ranges::find_if(timeline.messages, [&](const Timeline::Message& message) {
          return message.sender == sender && message.sent == sent &&
                 (sent != 4 || message.fate == Fate::late);
        });
    REQUIRE(found != timeline.messages.end());
    return found->fate;
  };
  CHECK(fate_of(0, 1) == Fate::on_time);
  CHECK(fate_of(1, 2) == Fate::lost);
  CHECK(fate_of(1, 4) == Fate::late);
}

}  // namespace edas::test
