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
      limits_bandwidth_(clock_ != nullptr && clock_->limits_bandwidth()),
      cells_(setup.shape.lanes),
      trials_(setup.trials),
      first_trial_(setup.first_trial),
      mean_iteration_(clock_ != nullptr ? clock_->mean_iteration(work_) * time_.instants_per_second
                                        : exchanges_of(setup.parts)),
      compute_key_(derive_key(setup.seed, purpose::compute_time)),
      fate_key_(derive_key(setup.seed, purpose::message_fate)),
      burst_key_(derive_key(setup.seed, purpose::burst)),
      activity_key_(derive_key(setup.seed, purpose::activity)),
      links_(clock_ == nullptr || network_.has_bursts() ? setup.graph.links() * trials_ : 0) {
  for (std::uint32_t link = 0; clock_ != nullptr && link < setup.graph.links(); ++link) {
    const Duration& latency = clock_->latency(link);
    if (network_.link(link).fates->thresholds()[0] < draw_range) fate_words_ |= DrawnWords::first;
    if (latency.is_random()) fate_words_ |= DrawnWords::second;
    if (latency.type == Duration::Type::lognormal) fate_words_ |= DrawnWords::third;
    const bool is_alike = link > 0 && latency == clock_->latency(link - 1) &&
                          network_.link(link).fates == network_.link(link - 1).fates;
    kinds_.push_back(is_alike ? kinds_.back() : link);
  }
  if (clock_ != nullptr && clock_->compute().type == Duration::Type::lognormal) {
    // Rows of a power of two would share the same few lines of the cache.
    batches_.resize(setup.graph.agents() * cells_.lanes | wide_lanes, never);
    lognormals_.resize(batches_.size() * lognormals_at_once);
  }
  // Agents that keep step take this very time, as it is rounded.
  if (clock_ != nullptr && clock_->keeps_step(work_) && setup.graph.agents() > 0) {
    const std::size_t listeners = setup.graph.phases.empty()
                                      ? std::ranges::count(setup.graph.sender, 0U)
                                      : std::ranges::count(setup.graph.phases[0].sender, 0U);
    mean_iteration_ = 0;
    for (int exchange = 0; exchange < work_.exchanges; ++exchange)
      mean_iteration_ +=
          static_cast<double>(effort(0, exchange, clock_->compute().min, listeners).total());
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

const double* Timing::drawn_compute_times(const DrawList& list, Scratch& scratch) const {
  auto* seconds = scratch.take<double>(list.count + wide_lanes);
  const Duration& compute = clock_->compute();
  if (compute.is_random()) {
    to_durations(compute, draw_blocks(compute_key_, list, DrawnWords::first, scratch)[0], nullptr,
                 list.count, seconds);
  } else {
    std::fill_n(seconds, list.count, compute.min);
  }
  return seconds;
}

const double* Timing::compute_times(std::span<const std::uint32_t> cells, const Round* iterations,
                                    Scratch& scratch) {
  const Cells layout = cells_;
  if (clock_ != nullptr && lognormals_.empty()) {
    const DrawList list(cells.size(), scratch);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      list.item[i] = layout.item(cells[i]);
      list.trial[i] = first_trial_ + layout.lane(cells[i]);
      list.round[i] = static_cast<std::uint32_t>(iterations[cells[i]]);
    }
    return drawn_compute_times(list, scratch);
  }
  auto* seconds = scratch.take<double>(cells.size());
  if (clock_ == nullptr) return seconds;
  const double median = clock_->compute().scale;
  const std::uint32_t* batches = batches_.data();
  const float* lognormals = lognormals_.data();
  const std::size_t row = batches_.size();
  double* next = seconds;
  for (const std::uint32_t cell : cells) {
    const auto iteration = static_cast<std::uint32_t>(iterations[cell]);
    if (batches[cell] != iteration / lognormals_at_once) [[unlikely]]
      draw_batch(cell, iteration / lognormals_at_once);
    *next++ = median * static_cast<double>(lognormals[iteration % lognormals_at_once * row + cell]);
  }
  return seconds;
}

const double* Timing::compute_times(AgentRange agents, Round iteration, Scratch& scratch) {
  if (lognormals_.empty())
    return drawn_compute_times(list_cells(agents, cells_.lanes, first_trial_, iteration, scratch),
                               scratch);
  const std::uint32_t first = cells_.of(agents.first, 0);
  const std::uint32_t count = cells_.of(agents.count, 0);
  const auto batch = static_cast<std::uint32_t>(iteration / lognormals_at_once);
  for (std::uint32_t cell = first; batches_[first + count - 1] != batch; ++cell)
    draw_batch(cell, batch);
  const float* lognormals = &lognormals_[iteration % lognormals_at_once * batches_.size() + first];
  auto* seconds = scratch.take<double>(count);
  widen_and_scale({lognormals, count}, clock_->compute().scale, seconds);
  return seconds;
}

void Timing::draw_batch(std::uint32_t cell, std::uint32_t batch) {
  std::array<float, lognormals_at_once> drawn;
  draw_lognormals({compute_key_, first_trial_ + cells_.lane(cell), batch, cells_.item(cell)},
                  static_cast<float>(clock_->compute().sigma), drawn.data());
  for (std::size_t k = 0, row = batches_.size(); k < drawn.size(); ++k)
    lognormals_[k * row + cell] = drawn[k];
  batches_[cell] = batch;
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

bool Timing::is_cut(std::size_t link, std::size_t lane, Instant sent) {
  const LinkFaults& faults = network_.link(link);
  return (!faults.outages.empty() && outage_at(faults.outages, time_.round_of(sent))) ||
         (faults.loss.burst_length > 0 && faults.loss.rate > 0 && is_in_burst(link, lane, sent));
}

double* Timing::latencies(const DrawList& list, Scratch& scratch) const {
  auto* seconds = scratch.take<double>(list.count + wide_lanes);
  const Scratch::Frame frame(scratch);
  std::array<const std::uint32_t*, 3> words{};
  if (fate_words_ != 0) words = draw_blocks(fate_key_, list, fate_words_, scratch);
  for (std::size_t first = 0, count = 0; first < list.count; first += count) {
    const std::uint32_t* links = list.item + first;
    count = kinds_.back() == 0 ? list.count : 1;
    while (first + count < list.count && kinds_[links[count]] == kinds_[*links]) ++count;
    const Duration& latency = clock_->latency(*links);
    if (latency.is_random()) {
      to_durations(latency, words[1] + first, words[2] + first, count, seconds + first);
    } else {
      std::fill_n(seconds + first, count, latency.min);
    }
    const std::int32_t delivered = network_.link(*links).fates->thresholds()[0];
    if (delivered < draw_range) lose_from(delivered, words[0] + first, count, seconds + first);
  }
  return seconds;
}

const Instant* Timing::first_journeys(const DrawList& list, Scratch& scratch) const {
  auto* journeys = scratch.take<Instant>(list.count);
  if (clock_ == nullptr) std::fill_n(journeys, list.count, 0);
  if (clock_ != nullptr) to_instants(time_, {latencies(list, scratch), list.count}, journeys);
  return journeys;
}

Instant Timing::arrival(std::size_t link, std::size_t lane, Instant sent, Round number,
                        std::uint32_t attempts) {
  const LinkFaults& faults = network_.link(link);
  const std::vector<std::int32_t>& thresholds = faults.fates->thresholds();
  if (clock_ != nullptr) {
    const PhiloxBlock words = block(fate_key_, link, lane, number, attempts);
    if (is_cut(link, lane, sent) ||
        static_cast<std::int32_t>(words[0] % draw_range) >= thresholds[0])
      return end_of_time;
    return sent + time_.instants(clock_->latency(link).draw(words[1], words[2]));
  }
  LinkState& state = links_[link * trials_ + lane];
  state.sent_together = std::exchange(state.last_sent, sent) == sent ? state.sent_together + 1 : 0;
  if (is_cut(link, lane, sent)) return end_of_time;
  if (thresholds[0] == draw_range) return sent + faults.delay.min;
  const std::size_t reached =
      faults.fates->reached_by(round_draw(fate_key_, link, lane, sent - 1, state.sent_together));
  return reached == thresholds.size() ? end_of_time
                                      : sent + faults.delay.min + static_cast<Instant>(reached);
}

void Timing::transfer(Snapshot& snapshot) {
  snapshot.heading("links", links_.size());
  for (LinkState& link : links_) {
    snapshot.items(link.last_sent, link.settled_until, link.sent_together, link.switches,
                   link.in_burst);
  }
}

}  // namespace edas
