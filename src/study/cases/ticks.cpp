#include "study/cases/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/schema/limits.hpp"
#include "base/support/terminal.hpp"
#include "edas/error.hpp"
#include "parts/algorithms/catalogue.hpp"

namespace edas {
namespace {

/// With more, even exponential times change nothing that the trials can show.
constexpr double most_ticks_per_exchange = 4;
/// With fewer, random times would leave the agent ever further behind.
constexpr double fewest_ticks_per_random_exchange = 2;
/// Decimal times are whole instants, and still exact in a double.
constexpr int digits_of_horizon = 15;

/// The shortest time that an exchange typically takes, and who takes it.
struct Quickest {
  double seconds = INFINITY;
  std::string who{};
};

Quickest find_quickest(const CaseSpec& spec, const Clock& clock,
                       const std::vector<Workload>& workloads) {
  Quickest quickest;
  for (std::size_t index = 0; index < workloads.size(); ++index) {
    const Workload& work = workloads[index];
    const std::string label = printable(spec.algorithms[index].label);
    if (spec.algorithms[index].entry->centralised) {
      if (const double seconds = clock.mean_iteration(work); seconds < quickest.seconds)
        quickest = {seconds, label};
    } else {
      for (std::size_t agent = 0; agent < clock.agents(); ++agent) {
        const double seconds =
            clock.iteration(agent, work, clock.compute().median()) / work.exchanges;
        if (seconds < quickest.seconds)
          quickest = {seconds, fmt::format("agent {} of {}", agent, label)};
      }
    }
    if (quickest.seconds > 0 && std::isfinite(clock.mean_iteration(work))) continue;
    throw InputError(quickest.seconds > 0
                         ? "clock: an iteration would take longer than any number. Raise "
                           "clock.speed and clock.bandwidth."
                         : fmt::format("clock: {} evaluates no gradient, so its iterations would "
                                       "take no time. Give clock.bandwidth, or remove the clock.",
                                       quickest.who));
  }
  return quickest;
}

/// Rounded down to one digit, so that the times in the results are short decimals.
double one_digit_below(double seconds) {
  constexpr double rounding = 1 + 1e-9;
  const double unit = std::pow(10, std::floor(std::log10(seconds * rounding)));
  return std::floor(seconds * rounding / unit) * unit;
}

double choose_tick(const CaseSpec& spec, const Clock& clock, const Quickest& quickest,
                   bool has_two_exchanges) {
  // Only two exchanges of one agent in one tick can change a result. An iteration that has two may
  // spend all its time in one of them.
  const Duration& compute = clock.compute();
  const double ticks =
      has_two_exchanges ? most_ticks_per_exchange : compute.median() / compute.seldom_below();
  const double usual =
      one_digit_below(quickest.seconds /
                      std::clamp(ticks, fewest_ticks_per_random_exchange, most_ticks_per_exchange));
  const double tick = spec.clock.value().tick.value_or(usual);
  const double longest =
      quickest.seconds / (clock.compute().is_random() ? fewest_ticks_per_random_exchange : 1);
  if (tick <= longest * (1 + 1e-12)) return tick;
  throw InputError(fmt::format(
      "clock.tick: {} s is too coarse. An agent can make one exchange in a tick, and {} typically "
      "makes one in {:.3g} s. Use at most {:.3g}, or remove the key for a tick of {:.3g}.",
      tick, quickest.who, quickest.seconds, one_digit_below(longest), usual));
}

TimeScale scale_of(const CaseSpec& spec, const Clock& clock, double tick,
                   const Quickest& quickest) {
  const double seconds = spec.seconds.value_or(spec.rounds * tick);
  if (seconds / tick > config::limits::rounds) {
    throw InputError(fmt::format(
        "seconds: {} s are {:.3g} ticks of {:.3g} s, and the limit is {:.0e}. Run for less time, "
        "or "
        "{}.",
        seconds, seconds / tick, tick, config::limits::rounds,
        spec.clock.value().tick ? "raise clock.tick"
                                : fmt::format("slow down {}, which sets the tick", quickest.who)));
  }
  TimeScale time;
  time.instants_per_second =
      std::pow(10, digits_of_horizon - std::ceil(std::log10(std::max(seconds, tick))));
  if (!std::isfinite(time.instants_per_second)) {
    throw InputError("clock: its times are too short to count. Give them in a smaller unit.");
  }
  time.tick = time.instants(tick);
  time.horizon =
      spec.seconds ? std::max<Instant>(time.instants(seconds), 1) : spec.rounds * time.tick;
  time.tick = std::min(time.tick, time.horizon);
  time.rounds_per_gradient =
      clock.mean_gradient() * time.instants_per_second / static_cast<double>(time.tick);
  return time;
}

class TickCounter {
 public:
  explicit TickCounter(const TimeScale& time) : time_(time) {}

  /// To the nearest tick. Only what has no end lasts until `never`.
  Round rounds(double seconds, Round least = 1) const {
    return static_cast<Round>(std::clamp<double>(std::round(ticks(seconds)), least, never - 1));
  }

  /// Each of these is an event of its own, so very many in a tick would never finish.
  double require_countable(double seconds, std::string_view key) const {
    constexpr double most_in_a_tick = 100;
    if (ticks(seconds) * most_in_a_tick >= 1) return ticks(seconds);
    throw InputError(
        fmt::format("{}: {} s is too short beside the tick of {}. Use at least {:.3g}, or a "
                    "shorter clock.tick.",
                    key, seconds, time_.length(1), time_.shown_after(1) / most_in_a_tick));
  }

  void count(LossSpec& loss, const std::string& section) const {
    if (loss.burst_seconds)
      loss.burst_length = require_countable(*loss.burst_seconds, section + ".loss.length_seconds");
  }

  void count(NetworkSpec& network) const {
    count(network.loss, "network");
    for (std::size_t index = 0; auto& link : network.links) {
      if (link.loss) count(*link.loss, fmt::format("network.links.{}", index));
      ++index;
    }
    for (std::size_t index = 0; auto& outage : network.outages) {
      if (outage.from_seconds) outage.from = rounds(*outage.from_seconds, 0);
      if (outage.until_seconds) outage.until = rounds(*outage.until_seconds, 0);
      if (outage.until <= outage.from && outage.from < never - 1) {
        throw InputError(
            fmt::format("network.outages.{}: it lasts for less than a tick of {}. Give it a later "
                        "end, or set a shorter clock.tick.",
                        index, time_.length(1)));
      }
      ++index;
    }
    if (network.expiry_seconds) network.expiry = rounds(*network.expiry_seconds);
    if (network.timeout_seconds)
      require_countable(*network.timeout_seconds, "network.timeout_seconds");
  }

 private:
  double ticks(double seconds) const { return seconds / time_.shown_after(1); }

  const TimeScale& time_;
};

}  // namespace

Timekeeping count_in_ticks(CaseSpec& spec, std::shared_ptr<const Clock> clock,
                           const std::vector<Workload>& workloads) {
  const Quickest quickest = find_quickest(spec, *clock, workloads);
  spec.time = scale_of(spec, *clock,
                       choose_tick(spec, *clock, quickest,
                                   std::ranges::count(workloads, 2, &Workload::exchanges) > 0),
                       quickest);
  spec.rounds = spec.time.round_of(spec.time.horizon) + 1;
  const TickCounter counter(spec.time);
  counter.count(spec.network);
  if (spec.record.every_seconds) spec.record.every = counter.rounds(*spec.record.every_seconds);
  const Workload heaviest = std::ranges::max(
      workloads, {}, [&](const Workload& work) { return clock->mean_iteration(work); });
  return {std::move(clock), spec.time, heaviest};
}

std::string warn_of_rounds(const CaseSpec& spec) {
  if (!spec.clock || spec.clock->tick) return "";
  const NetworkSpec& network = spec.network;
  const auto bursts = [](const LinkSpec& link) { return link.loss && link.loss->burst_length > 0; };
  const auto in_rounds = [](const OutageSpec& outage) {
    return outage.from > 0 || outage.until != never;
  };
  config::Words keys;
  if (!spec.seconds) keys.emplace_back("rounds");
  if (network.loss.burst_length > 0 || std::ranges::any_of(network.links, bursts))
    keys.emplace_back("the length of a burst");
  if (std::ranges::any_of(network.outages, in_rounds)) keys.emplace_back("the times of an outage");
  if (network.timeout) keys.emplace_back("network.timeout");
  if (network.expiry) keys.emplace_back("network.expiry");
  if (keys.empty()) return "";
  return fmt::format(
      "With a clock, a round is a tick that edas chooses, several to an iteration. That is the "
      "unit "
      "here of {}. Use the keys that end in \"seconds\" instead, or set clock.tick.",
      config::listed(keys, "and"));
}

std::shared_ptr<const std::vector<Round>> rounds_to_record(
    const Scenario& scenario, std::shared_ptr<const std::vector<Round>> rounds,
    const Timekeeping& time) {
  if (!time.clock || !scenario.info.centralised) return rounds;
  const Instant iteration = time.scale.instants(time.clock->mean_iteration(scenario.workload));
  const auto counts = std::make_shared<std::vector<Round>>();
  for (const Round round : *rounds)
    counts->push_back(static_cast<Round>(time.scale.after(round) / iteration));
  return counts;
}

}  // namespace edas
