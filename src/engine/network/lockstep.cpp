#include "engine/network/lockstep.hpp"

#include "base/kernels/barrier.hpp"
#include "base/kernels/targets.hpp"
#include "engine/mixing/mixing_rule.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/network/lockstep.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/cells-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

using std::size_t;

/// As TimeScale::instants.
template <class D>
HWY_INLINE hn::Vec<D> instants_of(D d, const TimeScale& time, hn::Vec<D> seconds) {
  return hn::Floor(
      hn::Add(hn::Mul(seconds, hn::Set(d, time.instants_per_second)), hn::Set(d, 0.5)));
}

/// The same in place. Lists the places of those that reach `limit`.
size_t round_to_instants(const TimeScale time, std::span<double> seconds, double limit,
                         std::uint32_t* reaching) {
  size_t count = 0;
  for_each_vector<double>(seconds.size(), [&](auto d, size_t i) HWY_ATTR {
    const auto instants = instants_of(d, time, hn::LoadU(d, &seconds[i]));
    hn::StoreU(instants, d, &seconds[i]);
    if (hn::AllTrue(d, hn::Lt(instants, hn::Set(d, limit)))) return;
    for (size_t place = i; place < i + hn::MaxLanes(d); ++place) {
      if (seconds[place] >= limit) reaching[count++] = static_cast<std::uint32_t>(place);
    }
  });
  return count;
}

/// The round of each instant, as TimeScale::round_of gives it, but at least `gap` after an earlier
/// one.
void rounds_of(const TimeScale& time, std::span<const double> instants, const Round* earlier,
               Round gap, Round* rounds) {
  const auto tick = static_cast<double>(time.tick);
  const auto horizon = static_cast<double>(time.horizon);
  for_each_vector<double>(instants.size(), [=](auto d, size_t i) HWY_ATTR {
    const hn::Rebind<Round, decltype(d)> narrow;
    const auto instant = hn::LoadU(d, &instants[i]);
    const auto round = hn::Floor(hn::Div(hn::Sub(instant, hn::Set(d, 1)), hn::Set(d, tick)));
    const auto capped =
        hn::IfThenElse(hn::Gt(instant, hn::Set(d, horizon)), hn::Set(d, never), round);
    const auto least =
        hn::Add(hn::Min(hn::LoadU(narrow, earlier + i), hn::Set(narrow, never - gap)),
                hn::Set(narrow, gap));
    hn::StoreU(hn::Max(hn::DemoteTo(narrow, capped), least), narrow, rounds + i);
  });
}

/// For the cells of some agents: the greatest of their own value, and of each sender's with what
/// its link adds. `added` begins at their first link, and is not read for rounds.
template <class T>
void latest_of(const Graph& graph, size_t lane_count, AgentRange agents, const T* values,
               const T* added, T* out) {
  with_lanes(lane_count, [&](auto lanes) HWY_ATTR {
    const hn::CappedTag<T, lanes> d;
    const size_t first_link = graph.first_link[agents.first];
    for (size_t agent = agents.first; agent < agents.end(); ++agent) {
      for (size_t lane = 0; lane < lanes; lane += hn::MaxLanes(d)) {
        auto latest = hn::LoadU(d, values + agent * lanes + lane);
        for (size_t link = graph.first_link[agent]; link < graph.first_link[agent + 1]; ++link) {
          auto theirs = hn::LoadU(d, values + graph.sender[link] * lanes + lane);
          if constexpr (std::is_same_v<T, double>)
            theirs = hn::Add(theirs, hn::LoadU(d, added + (link - first_link) * lanes + lane));
          latest = hn::Max(latest, theirs);
        }
        hn::StoreU(latest, d, out + agent * lanes + lane);
      }
    }
  });
}

/// As Timing::effort, for the cells of some agents.
void add_efforts(const ChannelSetup& setup, AgentRange agents, int exchange,
                 const std::uint32_t* listeners, const double* compute, const double* begun,
                 double* sent) {
  const Clock& clock = *setup.network.clock();
  const TimeScale& time = setup.network.time();
  with_lanes(setup.shape.lanes, [&](auto lanes) HWY_ATTR {
    const hn::CappedTag<double, lanes> d;
    for (size_t agent = agents.first; agent < agents.end(); ++agent, compute += lanes) {
      const auto sending = instants_of(
          d, time, hn::Set(d, clock.sending(agent, setup.workload, exchange, listeners[agent])));
      alignas(64) double computing[lanes];
      for (size_t lane = 0; lane < lanes; ++lane)
        computing[lane] = clock.computing(agent, setup.workload, exchange, compute[lane]);
      for (size_t lane = 0; lane < lanes; lane += hn::MaxLanes(d)) {
        const auto effort = hn::Add(instants_of(d, time, hn::Load(d, computing + lane)), sending);
        hn::StoreU(hn::Add(hn::LoadU(d, begun + agent * lanes + lane), effort), d,
                   sent + agent * lanes + lane);
      }
    }
  });
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

bool Lockstep::suits(const ChannelSetup& setup) {
  const NetworkModel& network = setup.network;
  if (network.clock() == nullptr || network.policy() != NetworkSpec::Policy::wait) return false;
  // All attempts of an exchange are made and listed at once, so they must be few.
  constexpr double most_attempts = 100;
  const double timeout = network.time().shown(static_cast<double>(network.timeout()));
  return network.is_always_up() && !setup.graph.changes() && !setup.parts.empty() &&
         network.worst_loss() < 1 - 1 / most_attempts &&
         network.clock()->longest_latency(1 / most_attempts) < most_attempts * timeout;
}

Lockstep::Lockstep(const ChannelSetup& setup)
    : setup_(setup),
      time_(setup.network.time()),
      lanes_(setup.shape.lanes),
      timing_(setup),
      listeners_(out_degrees(setup.graph)),
      sent_(setup.graph.agents() * lanes_),
      ended_(sent_.size()),
      send_round_(sent_.size()),
      combine_round_(sent_.size(), -1) {
  // A district's draws stay in the first-level cache.
  constexpr std::size_t district_cells = 256;
  const std::size_t agents = setup.graph.agents();
  for (std::size_t first = 0, size = district_cells / lanes_; first < agents; first += size)
    districts_.push_back({{first, std::min(size, agents - first)}});
  for (std::size_t cell = 0; cell < ended_.size(); ++cell) {
    if (cell % lanes_ >= setup.trials) ended_[cell] = HUGE_VAL;
  }
}

void Lockstep::plan(Round number, bool parallel) {
  constexpr std::size_t fewest_shared_districts = 16;
  parallel &= districts_.size() >= fewest_shared_districts;
  run_to_barrier(
      districts_.size(), parallel, [&](std::size_t i) { send(districts_[i].agents, number); },
      Sharing::evenly);
  run_to_barrier(
      districts_.size(), parallel, [&](std::size_t i) { combine(districts_[i], number); },
      Sharing::evenly);
}

void Lockstep::send(AgentRange agents, Round number) {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const int exchanges = setup_.workload.exchanges;
  const double* compute = timing_.compute_times(agents, number / exchanges, scratch);
  EDAS_KERNEL(add_efforts)
  (setup_, agents, number % exchanges, listeners_.data(), compute, ended_.data(), sent_.data());
  const std::size_t first = agents.first * lanes_;
  EDAS_KERNEL(rounds_of)
  (time_, {&sent_[first], agents.count * lanes_}, &combine_round_[first], 1, &send_round_[first]);
}

void Lockstep::combine(District& district, Round number) {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const Graph& graph = setup_.graph;
  const AgentRange agents = district.agents;
  const std::size_t first_link = graph.first_link[agents.first];
  const DrawList list = list_cells({first_link, graph.first_link[agents.end()] - first_link},
                                   lanes_, setup_.first_trial, number, scratch);
  double* latencies = timing_.latencies(list, scratch);
  auto* overdue = scratch.take<std::uint32_t>(list.count);
  const std::size_t count = EDAS_KERNEL(round_to_instants)(
      time_, {latencies, list.count}, static_cast<double>(setup_.network.timeout()), overdue);
  district.resends.clear();
  for (const std::uint32_t i : std::span(overdue, count))
    latencies[i] = resend(district, first_link * lanes_ + i, number, latencies[i]);
  EDAS_KERNEL(latest_of<double>)(graph, lanes_, agents, sent_.data(), latencies, ended_.data());
  EDAS_KERNEL(latest_of<Round>)
  (graph, lanes_, agents, send_round_.data(), nullptr, combine_round_.data());
  const std::size_t first = agents.first * lanes_;
  EDAS_KERNEL(rounds_of)
  (time_, {&ended_[first], agents.count * lanes_}, &combine_round_[first], 0,
   &combine_round_[first]);
}

double Lockstep::resend(District& district, std::size_t link_cell, Round number,
                        double first_latency) {
  const std::size_t link = link_cell / lanes_;
  const std::size_t lane = link_cell % lanes_;
  const std::size_t sender = setup_.graph.sender[link];
  const Round first_round = send_round_[sender * lanes_ + lane];
  if (first_round == never) return first_latency;
  const auto sent = static_cast<Instant>(sent_[sender * lanes_ + lane]);
  Instant arrives =
      sent + static_cast<Instant>(std::min(first_latency, static_cast<double>(end_of_time)));
  Instant leaves = sent;
  for (std::uint32_t attempts = 1;
       (leaves = timing_.next_attempt(sender, lane, leaves, arrives)) <= time_.horizon;
       ++attempts) {
    arrives = std::min(arrives, timing_.arrival(link, lane, leaves, number, attempts));
    district.resends.push_back(std::max(first_round, time_.round_of(leaves)));
  }
  return static_cast<double>(arrives - sent);
}

void Lockstep::transfer(Snapshot& snapshot) {
  snapshot.heading("times", setup_.graph.agents() * setup_.trials);
  for (std::size_t cell = 0; cell < ended_.size(); ++cell) {
    if (cell % lanes_ < setup_.trials) snapshot.items(ended_[cell], combine_round_[cell]);
    if (cell % lanes_ >= setup_.trials && snapshot.loading()) combine_round_[cell] = never;
  }
}

}  // namespace edas
#endif
