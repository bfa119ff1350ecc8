// The links' side of the timetable. A link belongs to its sender's district, which alone writes
// what it holds.
#include <algorithm>

#include "base/support/either.hpp"
#include "engine/network/timetable.hpp"

namespace edas {
namespace {

/// The letters that a district posts in one round, column by column.
struct Postings {
  Postings(std::size_t most, Scratch& scratch) : draws(most, scratch) {
    for (std::uint32_t** column : {&senders, &links, &receivers})
      *column = scratch.take<std::uint32_t>(most + wide_lanes);
    draws.count = 0;
  }

  /// Four at a time, into the room that the columns have at their ends.
  [[gnu::always_inline]] void add(Cells cells, std::uint32_t sender, std::uint32_t first_trial,
                                  const Timetable::Actor& actor) {
    using Four = std::uint32_t __attribute__((vector_size(16), aligned(4), may_alias));
    const Wiring::Listeners listeners = actor.listeners;
    const auto number = static_cast<std::uint32_t>(actor.message.number);
    const std::uint32_t lane = cells.lane(sender);
    std::size_t i = 0;
    do {
      const auto put = [&](std::uint32_t* column, Four values) {
        *reinterpret_cast<Four*>(column + draws.count + i) = values;
      };
      const Four indices = *reinterpret_cast<const Four*>(listeners.links + i);
      put(draws.item, indices);
      put(draws.trial, Four{} + (first_trial + lane));
      put(draws.round, Four{} + number);
      put(senders, Four{} + sender);
      put(links, (indices << cells.bits) + lane);
      put(receivers, (*reinterpret_cast<const Four*>(listeners.agents() + i) << cells.bits) + lane);
    } while ((i += 4) < listeners.count);
    draws.count += listeners.count;
  }

  DrawList draws;
  std::uint32_t *senders{}, *links{}, *receivers{};  ///< as cells
};

}  // namespace

/// Delivers the letter if it serves, and then gives 1.
template <bool waits, bool plain>
[[gnu::always_inline]] inline std::uint64_t Timetable::offer(District& district,
                                                             const Letter& letter) {
  const Message message = letter.message;
  const std::uint64_t serves =
      bit_of(waits ? message.number == actors_[letter.receiver].message.number
                   : letter.arrives <= send_due_[letter.receiver]);
  const std::size_t place =
      std::size_t{letter.link} * (plain ? 1 : exchanges_) + exchange_of<plain>(message.number);
  const std::uint64_t replaces = serves & bit_of(message.number > held_[place].number);
  held_[place] = either(replaces, message, held_[place]);
  if (plain) return serves;
  if (has_flows_) own_earlier_[place] = either(replaces, letter.own_earlier, own_earlier_[place]);
  Instant& last = last_arrival_[letter.link];
  if (waits || expires_) last = either(serves, std::max(last, letter.arrives), last);
  if ((waits || has_shares_) && serves != 0) district.delivered.push_back(letter);
  return serves;
}

void Timetable::deliver(std::size_t index) {
  District& district = districts_[index];
  if (waits_) return deliver<true, false>(district);
  is_plain_ ? deliver<false, true>(district) : deliver<false, false>(district);
}

template <bool waits, bool plain>
void Timetable::deliver(District& district) {
  district.delivered.clear();
  std::vector<Letter>& near = district.near;
  for (auto& far = district.far; !far.empty() && far.begin()->first <= round_;
       far.erase(far.begin()))
    near.insert(near.end(), far.begin()->second.begin(), far.begin()->second.end());
  Letter* kept = near.data();
  for (const Letter& letter : near) {
    const std::uint64_t served = offer<waits, plain>(district, letter);
    *kept = letter;
    kept += 1 - served;
  }
  near.erase(near.begin() + (kept - near.data()), near.end());

  const std::span<const std::uint32_t> senders = acting_among(district.agents);
  if (!senders.empty() && !setup_.parts.empty()) post<waits, plain>(district, senders);
  if (waits) resend(district);
}

template <bool waits, bool plain>
void Timetable::post(District& district, std::span<const std::uint32_t> senders) {
  const Cells cells = cells_;
  const Actor* actors = actors_.data();
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  Postings postings(district.most_letters, scratch);
  const std::uint32_t first_trial = setup_.first_trial;
  std::size_t second_count = 0;
  for (const std::uint32_t cell : senders) {
    postings.add(cells, cell, first_trial, actors[cell]);
    second_count += exchange_of<plain>(actors[cell].message.number) * actors[cell].listeners.count;
  }
  const DrawList list = postings.draws;
  const std::uint32_t *from = postings.senders, *links = postings.links, *to = postings.receivers;
  const std::size_t count = list.count;
  district.messages[0] += count - second_count;
  district.messages[1] += second_count;
  const Instant* journeys = timing_.first_journeys(list, scratch);

  // Under stale a letter that is long in coming is put aside, and most join the one before.
  constexpr Round near_rounds = 8;
  const Instant near_until =
      waits ? end_of_time : std::min(end_of_round() + near_rounds * time_.tick, time_.horizon);
  Round aside_for = -1;
  std::vector<Letter>* aside = nullptr;
  const auto pile_for = [&](Instant arrives) -> std::vector<Letter>* {
    if (arrives <= near_until) return &district.near;
    const Round round = time_.round_of(arrives);
    if (round >= setup_.rounds) return nullptr;
    if (std::exchange(aside_for, round) != round) aside = &district.far[round];
    return aside;
  };
  const Instant* dues = send_due_.data();
  Message* held = held_.data();
  auto* unserved = scratch.take<std::uint32_t>(count);
  std::size_t served = 0;
  for (std::size_t i = 0; i < count; ++i) {
    // A new letter is its link's newest, so this is all that `offer` would do.
    if constexpr (plain) {
      const std::uint64_t serves = bit_of(dues[from[i]] + journeys[i] <= dues[to[i]]);
      held[links[i]] = either(serves, actors[from[i]].message, held[links[i]]);
      unserved[i - served] = static_cast<std::uint32_t>(i);
      served += serves;
      continue;
    }
    const Message message = actors[from[i]].message;
    const Instant sent = waits ? slots_[message.slot].sent : dues[from[i]];
    Letter letter{
        timing_.first_arrival(list.item[i], cells.lane(from[i]), sent, sent + journeys[i]), message,
        links[i], to[i]};
    if (has_flows_) letter.own_earlier = actors[to[i]].earlier[exchange_of(message.number)];
    if (has_shares_) letter.weight = plan_.weight(list.item[i], steps_[from[i]]);
    if (chronicle_ != nullptr) chronicle_->sends(from[i], to[i], sent, letter.arrives);
    if (waits && letter.arrives - sent >= setup_.network.timeout() &&
        plan_resend(district, letter, sent))
      continue;
    if (offer<waits, false>(district, letter) != 0) continue;
    if (std::vector<Letter>* pile = pile_for(letter.arrives)) pile->push_back(letter);
  }
  for (const std::uint32_t i : std::span(unserved, plain ? count - served : 0)) {
    const Instant arrives = dues[from[i]] + journeys[i];
    if (std::vector<Letter>* pile = pile_for(arrives))
      pile->emplace_back() = {arrives, actors[from[i]].message, links[i], to[i]};
  }
}

/// Gives false when the letter's arrival is certain.
bool Timetable::plan_resend(District& district, const Letter& letter, Instant last) {
  const Instant leaves = timing_.next_attempt(setup_.graph.sender[cells_.item(letter.link)],
                                              cells_.lane(letter.link), last, letter.arrives);
  if (leaves < end_of_time)
    district.overdue[std::max(time_.round_of(leaves), round_)].push_back({letter, leaves});
  return leaves < end_of_time || letter.arrives >= end_of_time;
}

void Timetable::resend(District& district) {
  if (district.overdue.empty() || district.overdue.begin()->first > round_) return;
  std::vector<Overdue> overdue =
      std::move(district.overdue.extract(district.overdue.begin()).mapped());
  // Of the messages that leave on a link in one round, the newest takes the first draw.
  std::ranges::sort(overdue, {}, [](const Overdue& one) {
    return std::pair(one.letter.link, -one.letter.message.number);
  });
  for (auto& [letter, leaves] : overdue) {
    const std::size_t link = cells_.item(letter.link);
    const std::size_t lane = cells_.lane(letter.link);
    const std::size_t sender = setup_.graph.sender[link];
    Instant last = 0;
    do {
      last = leaves;
      const Instant arrives =
          timing_.arrival(link, lane, last, letter.message.number, ++letter.attempts);
      ++district.messages[exchange_of(letter.message.number)];
      if (chronicle_ != nullptr) chronicle_->sends(sender, letter.receiver, last, arrives);
      letter.arrives = std::min(letter.arrives, arrives);
      leaves = timing_.next_attempt(sender, lane, last, letter.arrives);
    } while (leaves <= end_of_round());
    if (!plan_resend(district, letter, last) && offer<true, false>(district, letter) == 0)
      district.near.push_back(letter);
  }
}

void Timetable::call_combiners() {
  for (District& district : districts_) district.shares.clear();
  for (const District& district : districts_) {
    for (const Letter& letter : district.delivered) {
      if (has_shares_) district_of(cells_.item(letter.receiver)).shares.push_back(&letter);
      if (waits_ && --missing_[letter.receiver] == 0) plan_combining(letter.receiver);
    }
  }
  // Under stale they are those that sent, which a snapshot does not list.
  if (waits_ || fresh_slots_ == nullptr) call(waits_ ? combine_due_ : send_due_);
}

Slot Timetable::own_before(Slot theirs, Slot own) const {
  const Instant left = slots_[theirs].sent;
  while (slots_[own].next != 0 && slots_[slots_[own].next].sent < left) own = slots_[own].next;
  return own;
}

}  // namespace edas
