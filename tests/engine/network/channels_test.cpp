// The channels on their own, stepped by hand.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/network/fates.hpp"
#include "support/files.hpp"

namespace edas::test {
namespace {

using Settings = std::vector<std::string>;

/// Two agents, whose links 0 and 1 lead to agents 0 and 1. In round k each sends k + 1 as a value,
/// and a share that marks coordinate k % dimension.
class Wire {
 public:
  explicit Wire(const Settings& network, std::size_t dimension = 8, std::uint32_t lanes = 1)
      : rig(Settings{"graph.nodes=2"} + network),
        shape_(dimension, lanes),
        channels_(make_round_channels({rig.graph(),
                                       *rig.scenario.network,
                                       {{Mixing::total}, {Mixing::push}},
                                       shape_,
                                       1,
                                       0,
                                       lanes,
                                       2})),
        values_(shape_.numbers(2)),
        shares_(shape_.numbers(2)) {}

  void step() {
    const Scratch::Frame frame(scratch_);
    ++round;
    sends = masks_of(channels_->open_send({0, 2}, round, scratch_));
    for (std::size_t i = 0; i < 2 * shape_.stride; ++i) {
      if ((sends[i / shape_.stride] >> i % shape_.lanes & 1) == 0) continue;
      channels_->outbox(0, {0, 2}, round)[i] = round + 1;
      channels_->outbox(1, {0, 2}, round)[i] =
          i % shape_.stride / shape_.lanes == round % shape_.dimension ? 1 : 0;
    }
    combines = masks_of(channels_->open_receive({0, 2}, round, scratch_));
    channels_->mix(0, {0, 2}, round, values_.data());
    channels_->mix(1, {0, 2}, round, shares_.data());
    channels_->close_receive({0, 2}, round);
  }

  /// The round of the value that an agent holds; -1 for none.
  Round held(std::size_t agent) const {
    return static_cast<Round>(values_[agent * shape_.stride]) - 1;
  }

  /// The ages of the shares that an agent has just used.
  std::vector<Round> used(std::size_t agent, std::size_t lane = 0) const {
    std::vector<Round> ages;
    const auto p = static_cast<Round>(shape_.dimension);
    for (Round age = 0; age < p && (combines[agent] >> lane & 1) != 0; ++age) {
      const double halves =
          2 * shares_[agent * shape_.stride + (round + p - age) % p * shape_.lanes + lane];
      ages.insert(ages.end(), static_cast<std::size_t>(halves) - (age == 0 ? 1 : 0), age);
    }
    return ages;
  }

  double messages() const { return channels_->traffic(round + 1).messages[0]; }

  Rig rig;
  Round round = -1;
  std::array<LaneMask, 2> sends{};
  std::array<LaneMask, 2> combines{};

 private:
  std::array<LaneMask, 2> masks_of(const Attendance& who) const {
    if (who.acting == nullptr) return {shape_.all_lanes(), shape_.all_lanes()};
    return {who.acting[0], who.acting[1]};
  }

  Shape shape_;
  Scratch scratch_;
  std::unique_ptr<Channels> channels_;
  AlignedVector<double> values_, shares_;
};

const Settings stale{"network.policy=stale"};

/// What `look` gives after each of the next rounds.
std::vector<int> timeline(Wire& wire, int rounds, const std::function<int()>& look) {
  std::vector<int> seen;
  for (int i = 0; i < rounds; ++i) {
    wire.step();
    seen.push_back(look());
  }
  return seen;
}

void check_share(double count, double total, double probability) {
  CHECK(std::abs(count / total - probability) <=
        4.5 * std::sqrt(probability * (1 - probability) / total) + 2e-3);
}

}  // namespace

TEST_CASE("a table of fates counts the thresholds that a draw reaches") {
  Random random(3, 0);
  for (const std::size_t size : {1, 2, 40, 3000}) {
    std::vector<std::int32_t> thresholds{draw_range};
    while (thresholds.size() < size) {
      thresholds.push_back(static_cast<std::int32_t>(random.below(draw_range) >> random.below(31)));
    }
    std::ranges::sort(thresholds);
    const FateTable table(thresholds);
    for (const std::int32_t threshold : thresholds) {
      for (const std::int32_t draw :
           {std::max(threshold - 1, 0), std::min(threshold, draw_range - 1)}) {
        const auto reached = std::ranges::count_if(thresholds, [&](auto t) { return t <= draw; });
        REQUIRE(table.reached_by(draw) == reached);
      }
    }
  }
}

TEST_CASE("stale: a message with delay d is used in round k + d") {
  Wire wire(stale + Settings{"network.delay=2"});
  CHECK(timeline(wire, 5, [&] { return wire.held(0); }) == std::vector{-1, -1, 0, 1, 2});
  CHECK(wire.used(0) == std::vector{2});
  CHECK(wire.messages() == 10);
}

TEST_CASE("stale: a lost value leaves the last one, and a lost share is gone") {
  Wire wire(
      stale +
      Settings{R"(network.outages=[{"link": [1, 0], "one_way": true, "from": 2, "until": 4}])"});
  CHECK(timeline(wire, 5, [&] { return wire.held(0); }) == std::vector{0, 1, 1, 1, 4});
  CHECK(wire.used(0) == std::vector{0});
  CHECK(wire.held(1) == 4);
}

TEST_CASE("stale: a sleeping agent sends nothing, and its mailbox fills") {
  Wire wire(stale + Settings{"network.period=[3, 1]"});
  CHECK(timeline(wire, 4, [&] { return wire.held(1); }) == std::vector{0, 0, 0, 3});
  CHECK(wire.used(0) == std::vector{0, 1, 2});
  CHECK(wire.messages() == 6);
}

TEST_CASE(
    "stale: messages overtake, none is used early, and each is delivered, lost or in flight") {
  Wire wire(stale + Settings{R"(network.delay={"type": "uniform", "min": 0, "max": 5})",
                             "network.loss=0.3"});
  Fates fates(wire.rig, 0);
  constexpr Round rounds = 300;
  int overtaken = 0;
  std::size_t delivered = 0;
  for (Round now = 0; now < rounds; ++now) {
    wire.step();
    for (const std::size_t link : {0, 1}) {
      Round newest = -1;
      std::vector<Round> ages;
      for (Round sent = now; sent >= 0; --sent) {
        const Round delay = fates.delay(link, sent).value_or(never);
        if (delay == now - sent) ages.push_back(delay);
        if (delay == now - sent && newest >= 0) ++overtaken;
        if (delay <= now - sent) newest = std::max(newest, sent);
      }
      REQUIRE(wire.held(link) == newest);
      REQUIRE(wire.used(link) == ages);
      delivered += wire.used(link).size();
    }
  }
  std::size_t lost_or_in_flight = 0;
  for (Round sent = 0; sent < rounds; ++sent) {
    for (const std::size_t link : {0, 1})
      lost_or_in_flight += fates.delay(link, sent).value_or(never) >= rounds - sent ? 1 : 0;
  }
  CHECK(overtaken > 50);
  CHECK(wire.messages() == delivered + lost_or_in_flight);
}

TEST_CASE("wait: an iteration takes the delay plus one round") {
  Wire wire({"network.delay=2"});
  CHECK(timeline(wire, 6, [&] { return wire.sends[0] + 2 * wire.combines[0]; }) ==
        std::vector{1, 0, 2, 1, 0, 2});
  CHECK(wire.held(0) == 3);
  CHECK(wire.messages() == 4);
}

TEST_CASE("wait: a lost message is sent again after the timeout, beside its successor") {
  Wire wire({"network.timeout=3",
             R"(network.outages=[{"link": [1, 0], "one_way": true, "from": 0, "until": 1}])"});
  CHECK(timeline(wire, 4, [&] { return wire.combines[0] + 2 * wire.combines[1]; }) ==
        std::vector{2, 0, 0, 1});
  CHECK(wire.held(0) == 0);  // though the message of round 1 came first
  CHECK(wire.messages() == 4);
  wire.step();
  CHECK(wire.held(0) == 1);
}

TEST_CASE("wait: a resend waits for its sender to wake") {
  Wire wire({"network.period=[1, 4]",
             R"(network.outages=[{"link": [1, 0], "one_way": true, "from": 0, "until": 1}])"});
  CHECK(timeline(wire, 5, [&] { return wire.combines[0]; }) == std::vector{0, 0, 0, 0, 1});
}

TEST_CASE("measured delays and losses match their distributions") {
  const auto normal_below = [](double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; };
  struct Delay {
    std::string json;
    Round max;
    std::function<double(Round)> at_most;
  };
  for (const Delay& delay :
       std::vector<Delay>{{R"({"type": "uniform", "min": 2, "max": 5})", 5,
                           [](Round d) { return std::max(0, d - 1) / 4.0; }},
                          {R"({"type": "geometric", "mean": 2, "max": 7})", 7,
                           [](Round d) { return 1 - std::pow(2.0 / 3, d + 1); }},
                          {R"({"type": "lognormal", "median": 9, "sigma": 0.8, "max": 40})", 40,
                           [&](Round d) { return normal_below(std::log((d + 0.5) / 9) / 0.8); }}}) {
    const std::uint32_t lanes = delay.max < 15 ? 16 : 1;
    const Round rounds = lanes == 1 ? 30000 : 2000;
    Wire wire(stale + Settings{"network.delay=" + delay.json, "network.loss=0.2"}, delay.max + 1,
              lanes);
    std::vector<double> counts(delay.max + 1);
    for (Round round = 0; round < rounds; ++round) {
      wire.step();
      for (std::size_t i = 0; i < 2 * lanes; ++i) {
        for (const Round age : wire.used(i % 2, i / 2)) ++counts[age];
      }
    }
    double so_far = 0;
    for (Round d = 0; d <= delay.max; ++d) {
      so_far += counts[d];
      check_share(so_far, wire.messages(), 0.8 * (d == delay.max ? 1 : delay.at_most(d)));
    }
  }
}

TEST_CASE("faults are independent between trials, links and rounds") {
  for (const std::string fault : {"loss", "activity"}) {
    Wire wire(stale + Settings{"network." + fault + (fault == "loss" ? "=0.3" : "=0.7")}, 2, 16);
    const auto good = [&](std::size_t agent, std::size_t lane) {
      return fault == "loss" ? !wire.used(agent, lane).empty()
                             : (wire.sends[agent] >> lane & 1) != 0;
    };
    constexpr int rounds = 5000;
    std::array<double, 4> counts{};
    std::array<bool, 16> before{};
    for (int round = 0; round < rounds; ++round) {
      wire.step();
      for (std::size_t lane = 0; lane < 16; lane += 2) {
        const bool now = good(0, lane);
        const std::array others{true, good(0, lane + 1), good(1, lane), before[lane]};
        for (std::size_t i = 0; i < 4; ++i) counts[i] += now && others[i] ? 1 : 0;
        before[lane] = now;
      }
    }
    for (std::size_t i = 0; i < 4; ++i) check_share(counts[i], 8 * rounds, i == 0 ? 0.7 : 0.49);
  }
}

TEST_CASE("bursts have their rate and their mean length") {
  Wire wire(stale + Settings{R"(network.loss={"type": "burst", "rate": 0.2, "length": 5})"}, 2, 16);
  double lost = 0;
  double bursts = 0;
  std::array<bool, 32> losing{};
  for (int round = 0; round < 10000; ++round) {
    wire.step();
    for (std::size_t i = 0; i < 32; ++i) {
      const bool now = wire.used(i % 2, i / 2).empty();
      lost += now ? 1 : 0;
      bursts += now && !losing[i] ? 1 : 0;
      losing[i] = now;
    }
  }
  CHECK(std::abs(lost / wire.messages() - 0.2) < 0.008);
  CHECK(std::abs(lost / bursts - 5) < 0.16);
}

TEST_CASE("staleness is the mean delay plus the mean gap on the worst link") {
  const Settings network{R"(network.delay={"type": "uniform", "min": 0, "max": 3})",
                         "network.loss=0.2"};
  CHECK(Rig(stale + network).setting.staleness == doctest::Approx(1.5 + 0.25));
  CHECK(Rig(stale + network + Settings{R"(network.period={"3": 2})", "network.activity=0.5"})
            .setting.staleness == doctest::Approx(1.5 + 4));
  CHECK(Rig(stale + Settings{R"(network.loss={"type": "burst", "rate": 0.3, "length": 10})"})
            .setting.staleness == doctest::Approx(3));
  CHECK(Rig(network).setting.staleness == 0);
}

TEST_CASE("nothing expires by default, unless a link or agent is down for good") {
  const auto expiry = [](const Settings& settings) {
    return Rig(settings).scenario.network->expiry().value_or(0);
  };
  const Settings dead{R"(network.outages=[{"link": [0, 1], "from": 9}])"};
  CHECK(expiry(stale + Settings{R"(network.outages=[{"agent": 0, "until": 900}])"}) == 0);
  CHECK(expiry(dead + Settings{"network.expiry=5"}) == 0);
  CHECK(expiry(stale + dead + Settings{"network.expiry=5"}) == 5);
  CHECK(expiry(stale + dead) == 20);
  CHECK(expiry(stale + Settings{R"(network.activity={"2": 0})"}) == 20);
  CHECK(expiry(stale + Settings{R"(network.links=[{"link": [0, 1], "loss": 1}])"}) == 20);
  // Thirty losses in a row have a chance of 2^-30, which is just below 1e-9.
  CHECK(expiry(stale + dead +
               Settings{"network.loss=0.5",
                        R"(network.delay={"type": "uniform", "min": 2, "max": 9})",
                        "network.period=2"}) == 7 + 2 * 30);
}

TEST_CASE("impossible networks are refused with the cause") {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"network.loss=1.5", "network.loss"},
      {"network.activity=[1, 1]", "5 agents"},
      {R"(network.links=[{"link": [0, 2], "loss": 0.1}])", "no link from agent 0 to agent 2"},
      {R"(network.outages=[{"agent": 5, "from": 0}])", "network.outages"},
      {R"(network.delay={"type": "uniform", "min": 0, "max": 900000000})", "memory"}};
  for (const auto& mistake : mistakes) {
    const std::string message = input_error_of([&] { const Rig rig({mistake.first}); });
    CHECK_MESSAGE(message.find(mistake.second) != std::string::npos, message);
  }
}

}  // namespace edas::test
