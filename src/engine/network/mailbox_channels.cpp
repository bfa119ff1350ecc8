#include "engine/network/mailbox_channels.hpp"

#include <algorithm>
#include <utility>

namespace edas {
namespace {

/// The equal part of an agent and of each of these links.
double one_of(std::span<const Wiring::Link> links) {
  return 1 / (static_cast<double>(links.size()) + 1);
}

}  // namespace

MailboxChannels::MailboxChannels(const ChannelSetup& setup, bool waits)
    : setup_(setup),
      time_(setup.network.time()),
      lanes_(setup.shape.lanes),
      layout_(setup),
      plan_(setup.graph, setup.seed),
      timing_(setup),
      actors_(setup.graph.agents() * lanes_),
      due_(actors_.size(), end_of_time),
      standings_(actors_.size()),
      waiting_(setup.graph.agents()),
      second_(waiting_.size()),
      mailboxes_(setup.graph.links() * setup.trials, Mailbox(layout_)),
      waits_(waits),
      acting_(waiting_.size()),
      slot_size_(setup.shape.numbers(acting_.size())),
      outboxes_(setup.parts.size() * slot_size_),
      iterations_(actors_.size()),
      acting_list_(actors_.size()),
      ledgers_(divide_up(acting_.size(), setup.group_size)),
      draws_(setup.trials) {
  for (std::size_t agent = 0; agent < acting_.size(); ++agent)
    group_of_.push_back(static_cast<std::uint32_t>(agent / setup.group_size));
  const std::vector<LaneMask> trials(acting_.size(), (LaneMask{1} << setup.trials) - 1);
  for_each({0, trials.size()}, trials, [&](const Place& place) { begin_exchange(place, 0); });
}

Attendance MailboxChannels::call_lanes(AgentRange group, Round round, bool to_combine) {
  const Instant end = time_.after(round + 1);
  const std::size_t trials = setup_.trials;
  std::uint32_t* listed = &acting_list_[group.first * lanes_];
  std::size_t count = 0;
  for (std::size_t agent = group.first; agent < group.end(); ++agent) {
    const LaneMask eligible = to_combine ? waiting_[agent] : ~waiting_[agent];
    LaneMask acting = 0;
    for (std::size_t lane = 0; lane < trials; ++lane) {
      const LaneMask acts = LaneMask{due_[agent * lanes_ + lane] <= end} & eligible >> lane;
      acting |= acts << lane;
      // An idle lane's entry is overwritten by the next.
      listed[count] = static_cast<std::uint32_t>(agent * lanes_ + lane);
      count += acts;
    }
    acting_[agent] = acting;
  }
  ledger_of(group.first).acting = count;
  return attendance(group);
}

Attendance MailboxChannels::attendance(AgentRange group) const {
  return {.acting = &acting_[group.first],
          .second_exchange = &second_[group.first],
          .iterations = &iterations_[group.first * lanes_],
          .standings = &standings_[group.first * lanes_],
          .idle = ledger_of(group.first).acting == 0};
}

void MailboxChannels::take_step(const Place& place, Round step) {
  Actor& actor = actors_[place.index];
  if (plan_.is_random()) {
    Draws& draws = draws_[place.lane];
    const std::lock_guard lock(draws.mutex);
    std::weak_ptr<const Wiring>& known = draws.by_step[step];
    actor.drawn = known.lock();
    if (!actor.drawn) {
      const auto trial = setup_.first_trial + static_cast<std::uint32_t>(place.lane);
      known = actor.drawn = std::make_shared<const Wiring>(plan_.draw(trial, step));
      std::erase_if(draws.by_step, [](const auto& entry) { return entry.second.expired(); });
    }
  }
  Standing& standing = standings_[place.index];
  standing.step = step;
  const Wiring* wiring = actor.drawn ? actor.drawn.get() : &plan_.at(step);
  if (std::exchange(actor.wiring, wiring) == wiring && !actor.drawn) return;
  const Wiring& counted = setup_.keeps_absent_links ? plan_.whole() : *wiring;
  standing.degree = static_cast<std::uint32_t>(counted.into(place.agent).size());
  standing.out_degree = static_cast<std::uint32_t>(counted.from(place.agent).size());
}

/// An iteration takes its stepsize and its links when it begins.
void MailboxChannels::begin_exchange(const Place& place, Instant now) {
  const Actor& actor = actors_[place.index];
  Instant start = timing_.first_start(place.agent, place.lane, now, 0);
  Timing::Effort effort;
  for (Instant tried = -1; start != tried && start < end_of_time;) {
    if (layout_.exchange_of(actor.number) == 0) {
      const double by_time = static_cast<double>(start) / timing_.mean_iteration();
      take_step(place, waits_ ? iterations_[place.index] : static_cast<Round>(by_time));
    }
    effort = timing_.effort(place.agent, place.lane, actor.number,
                            actor.wiring->from(place.agent).size());
    tried = start;
    start = timing_.first_start(place.agent, place.lane, start, effort.total());
  }
  due_[place.index] = std::min(start + effort.total(), end_of_time);
  if (Chronicle* chronicle = setup_.chronicle) {
    chronicle->spends(place.agent, Doing::sleep, now, start);
    chronicle->spends(place.agent, Doing::compute, start, start + effort.computing);
    chronicle->spends(place.agent, Doing::send, start + effort.computing, start + effort.total());
  }
}

void MailboxChannels::write(Letter& letter, const Wiring::Link& link, const Place& place,
                            Instant arrives) {
  const Actor& actor = actors_[place.index];
  letter.sent = actor.sent;
  letter.arrives = arrives;
  letter.resend = end_of_time;
  letter.number = actor.number;
  letter.attempts = letter.settled = letter.spent = 0;
  for (std::size_t part = 0; const MessagePart& kind : setup_.parts) {
    const LaneVector mine = own(part, place);
    const LaneVector copy = mailbox(link, place).part(letter, part++, layout_);
    if (kind.exchange != layout_.exchange_of(actor.number)) continue;
    if (!counts_once(kind.mixing)) {
      layout_.copy(copy, mine);
      continue;
    }
    // A share has the weight of the iteration that sent it, whenever it is used.
    const double weight =
        kind.mixing == Mixing::push ? one_of(actor.wiring->from(place.agent)) : link.weight;
    layout_.assign(
        copy, [=](auto value) { return weight * value; }, mine);
  }
}

void MailboxChannels::close_send(AgentRange group, Round /*round*/) {
  // The lanes that act lie far apart in memory. Asked for together, their waits for it overlap.
  for_each_acting(group, [&](const Place& place) {
    const Actor& actor = actors_[place.index];
    for (const Wiring::Link& link : actor.wiring->from(place.agent))
      mailbox(link, place).prefetch();
    for (const Wiring::Link& link : actor.wiring->into(place.agent))
      __builtin_prefetch(&mailbox(link, place));
    timing_.prefetch(place.agent, place.lane, iterations_[place.index] + 1);
  });
  for_each_acting(group, [&](const Place& place) {
    Actor& actor = actors_[place.index];
    actor.sent = due_[place.index];
    waiting_[place.agent] |= LaneMask{1} << place.lane;
    if (waits_) due_[place.index] = end_of_time;
    if (setup_.chronicle != nullptr) setup_.chronicle->is_ready(place.agent, actor.sent);
    if (!setup_.parts.empty()) send(place, actor.wiring->from(place.agent));
  });
}

void MailboxChannels::add_shares(std::size_t part, const Place& place, LaneVector sum) {
  const MessagePart& kind = setup_.parts[part];
  const Wiring& wiring = *actors_[place.index].wiring;
  double kept = one_of(wiring.from(place.agent));
  if (kind.mixing == Mixing::increments) {
    kept = 1;
    for (const Wiring::Link& link : wiring.into(place.agent)) kept -= link.weight;
  }
  layout_.assign(
      sum, [=](auto value) { return kept * value; }, own(part, place));
  // A late share may lie on a link that is absent by now.
  for (const Wiring::Link& link : (waits_ ? wiring : plan_.whole()).into(place.agent)) {
    Mailbox& box = mailbox(link, place);
    if (box.held(kind.exchange).spent == 0)
      layout_.add(sum, box.part(box.held(kind.exchange), part, layout_));
  }
}

void MailboxChannels::add_totals(std::size_t part, const Place& place, LaneVector sum) {
  const Wiring& wiring = setup_.keeps_absent_links ? plan_.whole() : *actors_[place.index].wiring;
  layout_.clear(sum);
  // A place that has held no letter holds zeros.
  for (const Wiring::Link& link : wiring.into(place.agent)) {
    Mailbox& box = mailbox(link, place);
    layout_.add(sum, box.part(box.held(setup_.parts[part].exchange), part, layout_));
  }
}

void MailboxChannels::combine(std::size_t part, const Place& place, LaneVector sum) {
  const Mixing mixing = setup_.parts[part].mixing;
  if (counts_once(mixing)) return add_shares(part, place, sum);
  if (mixing == Mixing::total) return add_totals(part, place, sum);
  const std::span<const Wiring::Link> present = actors_[place.index].wiring->into(place.agent);
  const LaneVector mine = own(part, place);
  if (mixing == Mixing::flow) layout_.clear(sum);
  // The first term is added to the agent's own value where that lies, which spares a copy.
  LaneVector so_far = mixing == Mixing::flow ? sum : mine;
  for (const Wiring::Link& link : present) {
    Mailbox& box = mailbox(link, place);
    Letter& letter = box.held(setup_.parts[part].exchange);
    if (!is_usable(letter, box, due_[place.index])) continue;
    const double weight = mixing == Mixing::pull ? one_of(present) : link.weight;
    const LaneVector theirs = box.part(letter, part, layout_);
    if (mixing == Mixing::flow && letter.settled != 0) {
      layout_.assign(
          sum, [=](auto before, auto flow) { return before + weight * flow; }, so_far, theirs);
    } else {
      layout_.assign(
          sum, [=](auto before, auto to, auto from) { return before + weight * (to - from); },
          so_far, theirs, mine);
    }
    so_far = sum;
  }
  if (so_far.first != sum.first) layout_.copy(sum, mine);
}

void MailboxChannels::mix(int part, AgentRange group, Round /*round*/, double* out) {
  for_each_acting(group, [&](const Place& place) {
    if (layout_.exchange_of(actors_[place.index].number) != setup_.parts[part].exchange) return;
    combine(part, place,
            {out + (place.agent - group.first) * setup_.shape.stride + place.lane, lanes_});
  });
}

void MailboxChannels::close_receive(AgentRange group, Round /*round*/) {
  for_each_acting(group, [&](const Place& place) {
    Actor& actor = actors_[place.index];
    const Instant now = due_[place.index];
    const int exchange = layout_.exchange_of(actor.number);
    if (layout_.has_shares()) {
      for (const Wiring::Link& link : (waits_ ? *actor.wiring : plan_.whole()).into(place.agent)) {
        mailbox(link, place).held(exchange).spent = 1;
      }
    }
    const LaneMask bit = LaneMask{1} << place.lane;
    waiting_[place.agent] &= ~bit;
    if (layout_.exchanges() == 2) second_[place.agent] ^= bit;
    const bool ends_iteration = layout_.exchange_of(++actor.number) == 0;
    iterations_[place.index] += ends_iteration ? 1 : 0;
    ledger_of(place.agent).iterations += ends_iteration ? 1 : 0;
    if (Chronicle* chronicle = setup_.chronicle) {
      for (const Wiring::Link& link : actor.wiring->into(place.agent)) {
        Mailbox& box = mailbox(link, place);
        if (!is_usable(box.held(exchange), box, now)) continue;
        chronicle->uses(place.agent, link.sender, now - box.held(exchange).sent);
      }
      chronicle->combines(place.agent, now, ends_iteration);
    }
    begin_exchange(place, now);
  });
}

MailboxChannels::Ledger MailboxChannels::all_counts() const {
  Ledger total;
  for (const Ledger& counts : ledgers_) {
    total.iterations += counts.iterations;
    for (const int exchange : {0, 1}) total.messages[exchange] += counts.messages[exchange];
  }
  return total;
}

Traffic MailboxChannels::traffic(Round /*completed_rounds*/) const {
  const Ledger total = all_counts();
  return {static_cast<double>(total.iterations) / static_cast<double>(acting_.size()),
          {static_cast<double>(total.messages[0]), static_cast<double>(total.messages[1])}};
}

void MailboxChannels::transfer(Snapshot& snapshot, Round /*round*/) {
  const std::size_t agents = acting_.size();
  const LaneMask trials = (LaneMask{1} << setup_.trials) - 1;
  for (std::size_t part = 0; part < setup_.parts.size(); ++part) {
    snapshot.vectors("message", &outboxes_[part * slot_size_], agents);
  }
  for (const auto& [name, masks] :
       {std::pair{"waiting", &waiting_}, {"in second exchange", &second_}}) {
    snapshot.flags(name, masks->data(), agents);
    for (LaneMask& mask : *masks) mask &= trials;  // spare lanes never act
  }
  snapshot.heading("actors", agents * setup_.trials);
  for_each({0, agents}, std::vector<LaneMask>(agents, trials), [&](const Place& place) {
    Actor& actor = actors_[place.index];
    Standing& standing = standings_[place.index];
    snapshot.items(actor.number, actor.sent, due_[place.index], iterations_[place.index],
                   standing.step, standing.elapsed);
    if (snapshot.loading()) take_step(place, standing.step);
  });
  snapshot.heading("mailboxes", mailboxes_.size());
  for (Mailbox& box : mailboxes_) box.transfer(snapshot, layout_);
  timing_.transfer(snapshot);

  Ledger total = all_counts();
  snapshot.count("iterations done", total.iterations);
  snapshot.count("first messages sent", total.messages[0]);
  snapshot.count("second messages sent", total.messages[1]);
  if (!snapshot.loading()) return;
  std::ranges::fill(ledgers_, Ledger());
  ledgers_.front() = total;
}

double mailbox_channel_bytes(const BatchSize& size, double parts) {
  constexpr double bookkeeping = 200;  // of an actor or a link, with its wiring and its allocations
  const double values = parts * sizeof(double) * size.dimension;
  const double mailbox = sizeof(Mailbox) + size.letters * (sizeof(Letter) + values);
  return size.lanes *
         (size.agents * (bookkeeping + lognormals_at_once * sizeof(float) + 2 * values) +
          size.links * (bookkeeping + mailbox));
}

}  // namespace edas
