#include "engine/network/timing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace edas {

Timing::Timing(const ChannelSetup& setup)
    : network_(setup.network),
      clock_(network_.clock()),
      time_(network_.time()),
      horizon_(time_.after(setup.rounds)),
      work_(setup.workload),
      trials_(setup.trials),
      first_trial_(setup.first_trial),
      mean_iteration_(clock_ != nullptr ? clock_->mean_iteration(work_) * time_.instants_per_second
                                        : exchanges_of(setup.parts)),
      compute_key_(derive_key(setup.seed, purpose::compute_time)),
      fate_key_(derive_key(setup.seed, purpose::message_fate)),
      burst_key_(derive_key(setup.seed, purpose::burst)),
      activity_key_(derive_key(setup.seed, purpose::activity)),
      links_(setup.graph.links() * trials_) {
  for (std::size_t link = 0; link < setup.graph.links(); ++link) {
    const LinkFaults& faults = network_.link(link);
    const bool sure = faults.loss.rate == 0 && faults.outages.empty() &&
                      faults.delay.min == faults.delay.max &&
                      (clock_ == nullptr || !clock_->latency(link).is_random());
    sure_latencies_.push_back(!sure               ? -1
                              : clock_ != nullptr ? time_.instants(clock_->latency(link).min)
                                                  : faults.delay.min);
  }
  if (clock_ != nullptr && clock_->compute().type == Duration::Type::lognormal) {
    batches_.resize(setup.graph.agents() * trials_, -1);
    compute_times_.resize(batches_.size() * lognormals_at_once);
  }
  // Agents that keep step take this very time, as it is rounded.
  if (clock_ != nullptr && clock_->keeps_step(work_) && setup.graph.agents() > 0) {
    const std::size_t listeners = setup.graph.phases.empty()
                                      ? std::ranges::count(setup.graph.sender, 0U)
                                      : std::ranges::count(setup.graph.phases[0].sender, 0U);
    mean_iteration_ = 0;
    for (Round number = 0; number < work_.exchanges; ++number) {
      mean_iteration_ += static_cast<double>(effort(0, 0, number, listeners).total());
    }
  }
}

PhiloxBlock Timing::block(PhiloxKey key, std::size_t item, std::size_t lane, std::int64_t count,
                          std::uint32_t stream) const {
  return philox({static_cast<std::uint32_t>(item), first_trial_ + static_cast<std::uint32_t>(lane),
                 static_cast<std::uint32_t>(count), stream},
                key);
}

/// As base/kernels/draws.hpp addresses it.
std::int32_t Timing::round_draw(PhiloxKey key, std::size_t item, std::size_t lane, Instant round,
                                std::uint32_t stream) const {
  return static_cast<std::int32_t>(block(key, item / 4, lane, round, stream)[item % 4] %
                                   draw_range);
}

double Timing::compute_time(std::size_t agent, std::size_t lane, Round iteration) {
  const Duration& compute = clock_->compute();
  if (compute_times_.empty()) {
    return compute.is_random() ? compute.draw(block(compute_key_, agent, lane, iteration)[0], 0)
                               : compute.min;
  }
  // One at a time, a lognormal number would cost as much as all the rest of an exchange.
  const std::size_t actor = agent * trials_ + lane;
  float* times = &compute_times_[actor * lognormals_at_once];
  const auto batch = static_cast<Round>(iteration / lognormals_at_once);
  if (std::exchange(batches_[actor], batch) != batch) {
    draw_lognormals({compute_key_, first_trial_ + static_cast<std::uint32_t>(lane),
                     static_cast<std::uint32_t>(batch), static_cast<std::uint32_t>(agent)},
                    static_cast<float>(compute.sigma), times);
  }
  return compute.scale * static_cast<double>(times[iteration % lognormals_at_once]);
}

Timing::Effort Timing::effort(std::size_t agent, std::size_t lane, Round number,
                              std::size_t listeners) {
  if (clock_ == nullptr) return {1, 0};
  const int exchange = work_.exchanges == 2 ? number % 2 : 0;
  const double compute = compute_time(agent, lane, work_.exchanges == 2 ? number / 2 : number);
  return {time_.instants(clock_->computing(agent, work_, exchange, compute)),
          time_.instants(clock_->sending(agent, work_, exchange, static_cast<double>(listeners)))};
}

Instant Timing::start_around_sleep(std::size_t agent, std::size_t lane, Instant from,
                                   Instant length) const {
  const AgentFaults& faults = network_.agent(agent);
  if (faults.activity == 0) return end_of_time;
  for (Instant start = from; start <= horizon_;) {
    const auto interrupts = [&](const Outage& outage) {
      return start + length > time_.after(outage.from) && start < time_.after(outage.until);
    };
    if (const auto outage = std::ranges::find_if(faults.outages, interrupts);
        outage != faults.outages.end()) {
      start = time_.after(outage->until);
    } else if (start % faults.period != 0) {
      start += faults.period - start % faults.period;
    } else if (faults.activity < 1 &&
               round_draw(activity_key_, agent, lane, start) >= faults.awake_threshold) {
      ++start;
    } else {
      return start;
    }
  }
  return end_of_time;
}

/// A chain of two states, which begins in its long-run distribution.
bool Timing::is_in_burst(std::size_t link, std::size_t lane, Instant sent) {
  const LinkFaults& faults = network_.link(link);
  LinkState& state = links_[link * trials_ + lane];
  while (clock_ == nullptr && state.settled_until < sent) {
    const std::int32_t later = state.in_burst != 0 ? faults.burst_goes_on : faults.burst_begins;
    const std::int32_t threshold = state.settled_until == 0 ? faults.burst_at_start : later;
    state.in_burst = round_draw(burst_key_, link, lane, state.settled_until++) < threshold ? 1 : 0;
  }
  while (state.settled_until < sent) {
    const PhiloxBlock words = block(burst_key_, link, lane, state.switches);
    const double rate = faults.loss.rate;
    state.in_burst = state.switches++ > 0 ? 1 - state.in_burst : words[1] * 0x1p-32 < rate ? 1 : 0;
    const double burst = faults.loss.burst_length * time_.shown_after(1);
    const Duration stay{{.type = Duration::Type::exponential,
                         .scale = state.in_burst != 0 ? burst : burst * (1 - rate) / rate}};
    state.settled_until += time_.instants(stay.draw(words[0], 0));
  }
  return state.in_burst != 0;
}

Instant Timing::drawn_arrival(std::size_t link, std::size_t lane, Instant sent, Round number,
                              std::uint32_t attempts) {
  const LinkFaults& faults = network_.link(link);
  std::uint32_t stream = attempts;
  if (clock_ == nullptr) {
    LinkState& state = links_[link * trials_ + lane];
    stream = state.sent_together = state.last_sent == sent ? state.sent_together + 1 : 0;
    state.last_sent = sent;
  }
  if (!faults.outages.empty() && outage_at(faults.outages, time_.round_of(sent)))
    return end_of_time;
  if (faults.loss.burst_length > 0 && faults.loss.rate > 0 && is_in_burst(link, lane, sent)) {
    return end_of_time;
  }
  const std::vector<std::int32_t>& thresholds = faults.fates->thresholds();
  if (clock_ == nullptr) {
    const std::size_t reached =
        faults.fates->reached_by(round_draw(fate_key_, link, lane, sent - 1, stream));
    if (reached == thresholds.size()) return end_of_time;
    return sent + faults.delay.min + static_cast<Instant>(reached);
  }
  const Duration& latency = clock_->latency(link);
  const PhiloxBlock words = block(fate_key_, link, lane, number, stream);
  if (static_cast<std::int32_t>(words[0] % draw_range) >= thresholds[0]) return end_of_time;
  return sent + time_.instants(latency.draw(words[1], words[2]));
}

void Timing::transfer(Snapshot& snapshot) {
  snapshot.heading("links", links_.size());
  for (LinkState& link : links_) {
    snapshot.items(link.last_sent, link.settled_until, link.sent_together, link.switches,
                   link.in_burst);
  }
}

}  // namespace edas
