// What goes through all that the timetable remembers: freeing slots, counting, and snapshots.
#include <algorithm>
#include <numeric>
#include <set>

#include "engine/network/stall.hpp"
#include "engine/network/timetable.hpp"

namespace edas {

/// First forgets the messages that no one can read any more. Gives the number of places looked at.
template <class Keep>
std::size_t Timetable::name_slots(Keep keep) {
  std::size_t places = actors_.size() + held_.size();
  const auto keep_own = [&](Slot theirs, Slot& own) {
    own = own_before(theirs, own);
    keep(own);
    keep(slots_[own].next);
  };
  const auto keep_letters = [&](std::span<Letter> letters) {
    places += letters.size();
    for (Letter& letter : letters) {
      const Round number = letter.message.number;
      if (!has_shares_ && number < held_[letter.link * exchanges_ + exchange_of(number)].number)
        letter.message.slot = letter.own_earlier = 0;
      keep(letter.message.slot);
      if (has_flows_) keep_own(letter.message.slot, letter.own_earlier);
    }
  };
  for (const Actor& actor : actors_) {
    for (const Slot slot : {actor.message.slot, actor.earlier[0], actor.earlier[1]}) keep(slot);
  }
  for (std::size_t place = 0; waits_ && !setup_.keeps_absent_links && place < held_.size();
       ++place) {
    const std::size_t link = place >> (exchanges_ - 1);
    const Actor& receiver =
        actors_[cells_.of(plan_.whole().links()[cells_.item(link)].receiver, cells_.lane(link))];
    held_[place].slot *= held_[place].number == receiver.message.number ? 1 : 0;
  }
  for (const Message& message : held_) keep(message.slot);
  for (std::size_t place = 0; place < own_earlier_.size(); ++place)
    keep_own(held_[place].slot, own_earlier_[place]);
  for (District& district : districts_) {
    keep_letters(district.near);
    for (auto& [round, letters] : district.far) keep_letters(letters);
    for (const auto& [round, letters] : district.overdue) {
      for (const Overdue& one : letters) keep(one.letter.message.slot);
    }
  }
  return places;
}

void Timetable::take_slots() {
  // Spare slots put off the next search. Long messages get few, which keeps them in the cache.
  constexpr std::size_t spare_numbers_per_place = 4;
  constexpr std::size_t numbers_of_bookkeeping = 3;
  const std::size_t numbers = numbers_of_bookkeeping + setup_.parts.size() * setup_.shape.dimension;
  fresh_slots_ = slots_.take(acting_count_, [&](auto keep) {
    return name_slots(keep) * spare_numbers_per_place / numbers;
  });
}

Traffic Timetable::traffic() const {
  Traffic total{std::accumulate(iterations_.begin(), iterations_.end(), 0.0) /
                static_cast<double>(second_.size())};
  for (const District& district : districts_) {
    for (const int exchange : {0, 1})
      total.messages[exchange] += static_cast<double>(district.messages[exchange]);
  }
  return total;
}

std::string Timetable::stall(Round rounds) const {
  std::set<std::pair<std::size_t, Round>> coming;
  for (const District& district : districts_) {
    for (const auto& [round, letters] : district.overdue) {
      for (const auto& [letter, leaves] : letters) {
        if (letter.arrives < end_of_time) coming.emplace(letter.link, letter.message.number);
      }
    }
  }
  std::string text;
  for (std::size_t lane = 0;
       waits_ && !setup_.parts.empty() && lane < setup_.trials && text.empty(); ++lane) {
    text = describe_stall(
        setup_.graph, setup_.network, rounds, [&](std::size_t agent, std::size_t link) {
          const std::size_t cell = agent * cells_.lanes + lane;
          const Actor& actor = actors_[cell];
          const bool misses = actor.message.slot != 0 && lacks(plan_.whole().links()[link], cell) &&
                              std::ranges::count(actor.into, link, &Wiring::Link::index) > 0 &&
                              !coming.contains({link * cells_.lanes + lane, actor.message.number});
          return misses ? std::optional(steps_[cell]) : std::nullopt;
        });
  }
  return text;
}

void Timetable::transfer_letters(Snapshot& snapshot) {
  // In the order in which they would be delivered. `far` is -1 for one that is near.
  struct Entry {
    Overdue one;
    Round far;
  };
  std::vector<Entry> entries;
  for (const District& district : districts_) {
    for (const Letter& letter : district.near) entries.push_back({{letter, end_of_time}, -1});
    for (const auto& [round, letters] : district.far) {
      for (const Letter& letter : letters) entries.push_back({{letter, end_of_time}, round});
    }
    for (const auto& [round, letters] : district.overdue) {
      for (const Overdue& one : letters) entries.push_back({one, -1});
    }
  }
  for (std::size_t i = 0, count = snapshot.length("letters", entries.size()); i < count; ++i) {
    Entry entry = snapshot.loading() ? Entry() : entries[i];
    Letter& letter = entry.one.letter;
    auto link = static_cast<std::uint32_t>(cells_.item(letter.link));
    auto lane = static_cast<std::uint32_t>(cells_.lane(letter.link));
    snapshot.items(link, lane, letter.message.number, letter.message.slot, letter.own_earlier,
                   letter.arrives, letter.weight, letter.attempts, entry.one.leaves, entry.far);
    if (!snapshot.loading()) continue;
    if (link >= setup_.graph.links() || lane >= setup_.trials ||
        std::max(letter.message.slot, letter.own_earlier) >= slots_.size())
      throw DamagedData("a letter belongs nowhere");
    letter.link = static_cast<std::uint32_t>(link * cells_.lanes + lane);
    letter.receiver =
        static_cast<std::uint32_t>(plan_.whole().links()[link].receiver * cells_.lanes + lane);
    District& district = district_of(setup_.graph.sender[link]);
    if (entry.one.leaves < end_of_time) {
      district.overdue[std::max(time_.round_of(entry.one.leaves), round_)].push_back(entry.one);
    } else {
      (entry.far < 0 ? district.near : district.far[entry.far]).push_back(letter);
    }
  }
}

std::vector<Slot> Timetable::transfer(Snapshot& snapshot, Round round) {
  round_ = round;
  std::vector<std::uint8_t> in_use(slots_.size());
  if (!snapshot.loading()) name_slots([&](Slot slot) { in_use[slot] = 1; });
  const std::size_t slots = snapshot.length("slots", slots_.size());
  if (snapshot.loading()) slots_.reset(std::max<std::size_t>(slots, 1));
  in_use.resize(slots);
  const auto checked = [&](auto... named) {
    if (std::max({named...}) >= slots) throw DamagedData("a message has no slot");
  };
  std::vector<Slot> used;
  for (Slot slot = 1; slot < slots; ++slot) {
    snapshot.items(in_use[slot]);
    if (in_use[slot] == 0) continue;
    used.push_back(slot);
    snapshot.items(slots_[slot].sent, slots_[slot].listeners, slots_[slot].next);
    checked(slots_[slot].next);
  }
  snapshot.heading("links", setup_.graph.links() * setup_.trials);
  for (std::size_t cell = 0; cell < last_arrival_.size(); ++cell) {
    if (cells_.lane(cell) >= setup_.trials) continue;
    snapshot.items(last_arrival_[cell]);
    for (std::size_t place = cell * exchanges_; place < (cell + 1) * exchanges_; ++place) {
      Slot none = 0;
      Slot& own = has_flows_ ? own_earlier_[place] : none;
      snapshot.items(held_[place].number, held_[place].slot, own);
      checked(held_[place].slot, own);
    }
  }
  snapshot.heading("actors", second_.size() * setup_.trials);
  for (std::size_t cell = 0; cell < actors_.size(); ++cell) {
    if (cells_.lane(cell) >= setup_.trials) continue;
    Actor& actor = actors_[cell];
    snapshot.items(actor.message.number, steps_[cell], send_due_[cell], actor.message.slot,
                   actor.earlier[0], actor.earlier[1], actor.earlier_sent[0],
                   actor.earlier_sent[1]);
    if (!snapshot.loading()) continue;
    checked(actor.message.slot, actor.earlier[0], actor.earlier[1]);
    take_links(cell);
    iterations_[cell] = actor.message.number / exchanges_;
    second_[cells_.item(cell)] |= static_cast<LaneMask>(exchange_of(actor.message.number))
                                  << cells_.lane(cell);
    if (!waits_) continue;
    missing_[cell] = actor.message.slot == 0 ? 1 : 0;
    for (const Wiring::Link& link : actor.into)
      missing_[cell] += !setup_.parts.empty() && lacks(link, cell) ? 1 : 0;
    if (missing_[cell] == 0) plan_combining(cell);
  }
  transfer_letters(snapshot);
  timing_.transfer(snapshot);
  const Traffic total = traffic();
  for (const int exchange : {0, 1}) {
    auto messages = static_cast<std::uint64_t>(total.messages[exchange]);
    snapshot.count("messages sent", messages);
    if (snapshot.loading()) districts_.front().messages[exchange] = messages;
  }
  return used;
}

}  // namespace edas
