// The agents' side of the timetable.
#include "engine/network/timetable.hpp"

#include <algorithm>
#include <bit>

#include "base/kernels/lane_values.hpp"
#include "base/support/either.hpp"

namespace edas {

Timetable::Timetable(const ChannelSetup& setup, Chronicle* chronicle)
    : setup_(setup),
      time_(setup.network.time()),
      cells_(setup.shape.lanes),
      exchanges_(exchanges_of(setup.parts)),
      changes_(setup.graph.changes()),
      waits_(setup.network.ideal() || setup.network.policy() == NetworkSpec::Policy::wait),
      expires_(setup.network.patience() < end_of_time),
      has_shares_(std::ranges::any_of(setup.parts, counts_once, &MessagePart::mixing)),
      has_flows_(!waits_ &&
                 std::ranges::count(setup.parts, Mixing::flow, &MessagePart::mixing) > 0),
      is_plain_(time_.has_clock() && exchanges_ == 1 && setup.network.is_always_up() &&
                chronicle == nullptr &&
                !(changes_ || waits_ || expires_ || has_shares_ || has_flows_)),
      chronicle_(chronicle),
      plan_(setup.graph, setup.seed),
      timing_(setup),
      draws_(setup.trials),
      acting_(setup.graph.agents() * cells_.lanes),
      of_groups_(divide_up(setup.graph.agents(), setup.group_size)),
      acting_lanes_(setup.graph.agents()),
      second_(setup.graph.agents()),
      actors_(acting_.size()),
      drawn_(plan_.is_random() ? actors_.size() : 0),
      iterations_(actors_.size()),
      steps_(actors_.size()),
      send_due_(actors_.size(), end_of_time),
      combine_due_(waits_ ? actors_.size() : 0, end_of_time),
      missing_(combine_due_.size()),
      held_(setup.graph.links() * cells_.lanes * exchanges_),
      own_earlier_(has_flows_ ? held_.size() : 0),
      last_arrival_(setup.graph.links() * cells_.lanes) {
  // A district's round takes some microseconds, and its letters stay in the cache. With long
  // vectors, adding up the shares is most of its work.
  constexpr std::size_t district_cells = 1024;
  const std::size_t work = has_shares_ ? divide_up(setup.shape.dimension, wide_dimension) : 1;
  const std::size_t size = std::bit_floor(divide_up(district_cells, cells_.lanes * work));
  district_bits_ = std::countr_zero(size);
  std::vector<std::uint32_t> cells;
  Slot slots = 1;
  for (std::size_t agent = 0, agents = setup.graph.agents(); agent < agents; ++agent) {
    if (agent % size == 0) districts_.push_back({{agent, std::min(size, agents - agent)}});
    districts_.back().most_letters += plan_.whole().from(agent).count * setup.trials;
    group_of_.push_back(static_cast<std::uint32_t>(agent / setup.group_size));
    for (std::size_t lane = 0; lane < setup.trials; ++lane) {
      const std::uint32_t cell = cells.emplace_back(cells_.of(agent, lane));
      take_links(cell);
      (waits_ ? combine_due_ : send_due_)[cell] = 0;
      // An agent's own flow is 0 at the start, as if it had sent that.
      for (int exchange = 0; has_flows_ && exchange < exchanges_; ++exchange)
        actors_[cell].earlier[exchange] = slots++;
    }
  }
  // Most of the slots that are needed then lie together, on large pages.
  slots_.reset(slots + cells.size() * 3 / 2);
  begin_exchanges<false>(cells);
}

void Timetable::call(const std::vector<Instant>& dues) {
  acting_count_ =
      list_until(dues, end_of_round(), cells_.lanes, acting_.data(), acting_lanes_.data());
  const std::size_t group_cells = setup_.group_size * cells_.lanes;
  busy_groups_.clear();
  for (std::span<const std::uint32_t> rest(acting_.data(), acting_count_); !rest.empty();) {
    const std::uint32_t group = busy_groups_.emplace_back(group_of_[cells_.item(rest.front())]);
    Listing& listing = of_groups_[group] = {
        between(rest.first(std::min(group_cells, rest.size())), 0, (group + 1) * group_cells)};
    rest = rest.subspan(listing.cells.size());
    if (!rest.empty())
      listing = {listing.cells, cells_.item(rest.front()), iterations_[rest.front()]};
  }
}

std::span<const std::uint32_t> Timetable::acting_among(AgentRange agents) const {
  return between({acting_.data(), acting_count_}, cells_.of(agents.first, 0),
                 cells_.of(agents.end(), 0));
}

std::span<const std::uint32_t> Timetable::busy_groups(AgentRange agents) const {
  return between(busy_groups_, group_of_[agents.first], group_of_[agents.end() - 1] + 1);
}

Round Timetable::open_round(Round earliest_round, Round latest) {
  round_ = earliest_round;
  call(send_due_);
  if (acting_count_ == 0) {
    Round next = std::min(latest, time_.round_of(std::min(earliest<Instant>(send_due_),
                                                          earliest<Instant>(combine_due_))));
    for (const District& district : districts_) {
      if (!district.overdue.empty()) next = std::min(next, district.overdue.begin()->first);
    }
    round_ = std::max(round_, next);
    if (round_ > earliest_round) call(send_due_);
  }
  if (waits_ && setup_.graph.directed && !changes_ && !time_.has_clock()) let_listeners_catch_up();
  take_slots();
  return round_;
}

/// As in wait_channels.cpp, whose two slots need it.
void Timetable::let_listeners_catch_up() {
  for (const std::uint32_t cell : std::span(acting_).first(acting_count_)) {
    const Wiring::Listeners listeners = actors_[cell].listeners;
    const auto is_behind = [&](std::uint32_t listener) {
      return actors_[cells_.of(listener, cells_.lane(cell))].message.number + 1 <
             actors_[cell].message.number;
    };
    if (std::none_of(listeners.agents(), listeners.agents() + listeners.count, is_behind)) continue;
    const Instant later =
        timing_.first_awake(cells_.item(cell), cells_.lane(cell), send_due_[cell] + 1);
    if (chronicle_ != nullptr) chronicle_->spends(cell, Doing::wait, send_due_[cell], later);
    send_due_[cell] = later;
  }
  call(send_due_);
}

void Timetable::send(AgentRange agents) {
  const std::span<const std::uint32_t> cells = acting_among(agents);
  const Slot* slot = fresh_slots_ + (cells.data() - acting_.data());
  for (const std::uint32_t cell : cells) actors_[cell].message.slot = *slot++;
  if (is_plain_) return;
  for (const std::uint32_t cell : cells) {
    const Actor& actor = actors_[cell];
    slots_[actor.message.slot] = {send_due_[cell], actor.listeners.count};
    if (has_flows_)
      slots_[actor.earlier[exchange_of(actor.message.number)]].next = actor.message.slot;
    if (chronicle_ != nullptr) chronicle_->is_ready(cell, send_due_[cell]);
    if (waits_) send_due_[cell] = end_of_time;
    if (waits_ && --missing_[cell] == 0) plan_combining(cell);
  }
}

void Timetable::plan_combining(std::size_t cell) {
  Instant complete = slots_[actors_[cell].message.slot].sent;
  for (const Wiring::Link& link : actors_[cell].into)
    complete = std::max(complete, last_arrival_[cells_.of(link.index, cells_.lane(cell))]);
  combine_due_[cell] = timing_.first_awake(cells_.item(cell), cells_.lane(cell), complete);
  if (chronicle_ == nullptr) return;
  chronicle_->has_all(cell, complete);
  chronicle_->spends(cell, Doing::sleep, complete, combine_due_[cell]);
}

void Timetable::finish(AgentRange agents) {
  is_plain_ ? finish<true>(acting_among(agents)) : finish<false>(acting_among(agents));
}

template <bool plain>
void Timetable::finish(std::span<const std::uint32_t> cells) {
  for (const std::uint32_t cell : cells) {
    Actor& actor = actors_[cell];
    const int exchange = exchange_of<plain>(actor.message.number);
    if (!plain && chronicle_ != nullptr) {
      const Instant now = (waits_ ? combine_due_ : send_due_)[cell];
      for (const Wiring::Link& link : actor.into) {
        if (inbox(cell).is_usable(link))
          chronicle_->uses(cell, link.sender, now - slots_[inbox(cell)[link].slot].sent);
      }
      chronicle_->combines(cell, now, exchange + 1 == exchanges_);
    }
    if (!plain && has_flows_) actor.earlier[exchange] = actor.message.slot;
    if (!plain && exchanges_ == 2) second_[cells_.item(cell)] ^= LaneMask{1} << cells_.lane(cell);
    actor.earlier_sent[exchange] = send_due_[cell];
    actor.message.slot = 0;
    iterations_[cell] = ++actor.message.number >> (plain ? 0 : exchanges_ - 1);
  }
  begin_exchanges<plain>(cells);
}

/// An iteration takes its stepsize and its links when it begins.
template <bool plain>
void Timetable::begin_exchanges(std::span<const std::uint32_t> cells) {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const double* compute = timing_.compute_times(cells, iterations_.data(), scratch);
  const bool waits = !plain && waits_;
  const Cells layout = cells_;
  for (const std::uint32_t cell : cells) {
    const Actor& actor = actors_[cell];
    const std::size_t agent = layout.item(cell);
    const int exchange = exchange_of<plain>(actor.message.number);
    const auto take_step = [&](Round step) {
      steps_[cell] = step;
      if (!plain && changes_) take_links(cell);
    };
    const auto first_start = [&](Instant from, Instant length) {
      return plain ? from : timing_.first_start(agent, layout.lane(cell), from, length);
    };
    const Instant now = waits ? std::exchange(combine_due_[cell], end_of_time) : send_due_[cell];
    if (waits && exchange == 0) take_step(iterations_[cell]);
    Instant start = first_start(now, 0);
    Timing::Effort effort;
    while (plain || start < end_of_time) {
      if (!waits && exchange == 0)
        take_step(static_cast<Round>(static_cast<double>(start) / timing_.mean_iteration()));
      effort = timing_.effort(agent, exchange, *compute, actor.listeners.count);
      const Instant tried = std::exchange(start, first_start(start, effort.total()));
      if (start == tried) break;
    }
    ++compute;
    send_due_[cell] = std::min(start + effort.total(), end_of_time);
    if (waits)
      missing_[cell] = static_cast<std::uint32_t>(setup_.parts.empty() ? 1 : actor.into.size() + 1);
    if (plain || chronicle_ == nullptr) continue;
    chronicle_->spends(agent, Doing::sleep, now, start);
    chronicle_->spends(agent, Doing::compute, start, start + effort.computing);
    chronicle_->spends(agent, Doing::send, start + effort.computing, start + effort.total());
  }
}

void Timetable::take_links(std::size_t cell) {
  const Round step = steps_[cell];
  if (plan_.is_random()) {
    Draws& draws = draws_[cells_.lane(cell)];
    const std::lock_guard lock(draws.mutex);
    std::weak_ptr<const Wiring>& known = draws.by_step[step];
    drawn_[cell] = known.lock();
    if (!drawn_[cell]) {
      known = drawn_[cell] =
          std::make_shared<const Wiring>(plan_.draw(setup_.first_trial + cells_.lane(cell), step));
      std::erase_if(draws.by_step, [](const auto& entry) { return entry.second.expired(); });
    }
  }
  const Wiring& wiring = plan_.is_random() ? *drawn_[cell] : plan_.at(step);
  actors_[cell].listeners = wiring.from(cells_.item(cell));
  actors_[cell].into = wiring.into(cells_.item(cell));
}

Attendance Timetable::attendance(AgentRange group) const {
  return {.acting = &acting_lanes_[group.first],
          .second_exchange = &second_[group.first],
          .iterations = &iterations_[group.first * cells_.lanes],
          .steps = &steps_[group.first * cells_.lanes],
          .listed = &of_groups_[group_of_[group.first]]};
}

const double* Timetable::standing(Standing which, AgentRange group, Scratch& scratch) const {
  if (which == Standing::elapsed ? waits_ : !changes_ || setup_.keeps_absent_links) return nullptr;
  auto* values = scratch.take<double>(group.count * cells_.lanes);
  for (const std::uint32_t cell : acting(group)) {
    const Actor& actor = actors_[cell];
    values[cell - group.first * cells_.lanes] =
        which == Standing::elapsed
            ? static_cast<double>(send_due_[cell] -
                                  actor.earlier_sent[exchange_of(actor.message.number)]) /
                  timing_.mean_iteration()
            : static_cast<double>(which == Standing::degree ? actor.into.size()
                                                            : actor.listeners.count);
  }
  return values;
}

Round Timetable::report_waiting() const {
  Round next = never;
  for (std::size_t agent = 0; agent < missing_.size() && !setup_.parts.empty(); ++agent) {
    if (actors_[agent].message.slot == 0) continue;
    for (const Wiring::Link& link : actors_[agent].into) {
      if (!lacks(link, agent) && last_arrival_[link.index] <= end_of_round()) continue;
      const Actor& sender = actors_[link.sender];
      chronicle_->misses(agent, link.sender,
                         sender.message.number + (sender.message.slot != 0 ? 1 : 0) >
                             actors_[agent].message.number);
      if (!lacks(link, agent)) next = std::min(next, time_.round_of(last_arrival_[link.index]));
      break;
    }
  }
  return next;
}

}  // namespace edas
