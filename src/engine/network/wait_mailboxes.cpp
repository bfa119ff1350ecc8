// The wait policy on mailboxes. For agent i:
//
//   send:     when its work ends, post a letter on each link from i that is present, and wait
//   resend:   a letter that has not arrived a timeout after it left leaves again, when i is awake
//   --- barrier ---
//   receive:  once the letters of this exchange have arrived on all the links into i that are
//             present, and i is awake, the algorithm mixes them
//
// Both ends of a link know in which iterations it is present, so the oldest letter under way is
// always the one that its receiver needs next.
#include <algorithm>

#include "engine/network/mailbox_channels.hpp"
#include "engine/network/stall.hpp"

namespace edas {
namespace {

class WaitMailboxes final : public MailboxChannels {
 public:
  explicit WaitMailboxes(const ChannelSetup& setup)
      : MailboxChannels(setup, true),
        keeps_close_(setup.graph.directed && !setup.graph.changes() && !time_.has_clock()),
        next_resend_(waiting_.size(), end_of_time) {}

  Attendance open_send(AgentRange group, Round round, Scratch& /*scratch*/) override {
    Attendance who = call_lanes(group, round, false);
    if (keeps_close_) {
      for_each_acting(group, [&](const Place& place) { let_listeners_catch_up(place); });
      who = call_lanes(group, round, false);
    }
    for (std::size_t agent = group.first; agent < group.end(); ++agent) {
      who.idle &= next_resend_[agent] > time_.after(round + 1);
    }
    return who;
  }

  void close_send(AgentRange group, Round round) override {
    MailboxChannels::close_send(group, round);
    for (std::size_t agent = group.first; agent < group.end(); ++agent) {
      if (next_resend_[agent] <= time_.after(round + 1))
        resend_overdue(agent, time_.after(round + 1));
    }
  }

  Attendance open_receive(AgentRange group, Round round, Scratch& /*scratch*/) override {
    const Instant end = time_.after(round + 1);
    for_each(group, waiting_, [&](const Place& place) {
      if (due_[place.index] == end_of_time) look_for_letters(place, end);
    });
    call_lanes(group, round, true);
    for_each_acting(group, [&](const Place& place) {
      for (const Wiring::Link& link : needed_by(place)) mailbox(link, place).deliver_first(layout_);
    });
    return attendance(group);
  }

  std::string stall(Round rounds) const override {
    for (std::size_t lane = 0; lane < setup_.trials; ++lane) {
      std::string text = describe_stall(
          setup_.graph, setup_.network, rounds,
          [&](std::size_t agent, std::size_t link) { return missing_letter(agent, link, lane); });
      if (!text.empty()) return text;
    }
    return {};
  }

  void transfer(Snapshot& snapshot, Round round) override {
    MailboxChannels::transfer(snapshot, round);
    // The letters know when they are due to leave again, so the next round looks at them all.
    if (snapshot.loading()) std::ranges::fill(next_resend_, 0);
  }

 private:
  std::span<const Wiring::Link> needed_by(const Place& place) const {
    if (setup_.parts.empty()) return {};
    return actors_[place.index].wiring->into(place.agent);
  }

  void plan_resend(Letter& letter, const Place& place, Instant last) {
    const Instant overdue = last + setup_.network.timeout();
    letter.resend = overdue <= letter.arrives
                        ? timing_.first_awake(place.agent, place.lane, overdue)
                        : end_of_time;
    if (letter.resend > letter.arrives) letter.resend = end_of_time;
    next_resend_[place.agent] = std::min(next_resend_[place.agent], letter.resend);
  }

  void send(const Place& place, std::span<const Wiring::Link> links) override {
    const Actor& actor = actors_[place.index];
    for (const Wiring::Link& link : links) {
      Letter& letter = mailbox(link, place).post(layout_);
      write(letter, link, place, transmit(link, place, actor.sent, actor.number, 0));
      if (letter.arrives - actor.sent >= setup_.network.timeout())
        plan_resend(letter, place, actor.sent);
    }
  }

  void resend_overdue(std::size_t agent, Instant end) {
    next_resend_[agent] = end_of_time;
    for (const Wiring::Link& link : plan_.whole().from(agent)) {
      for (std::size_t lane = 0; lane < setup_.trials; ++lane) {
        const Place place{agent, lane, agent * lanes_ + lane};
        const std::span<Letter> letters = mailbox(link, place).under_way();
        for (auto letter = letters.rbegin(); letter != letters.rend(); ++letter) {
          while (letter->resend <= end) {
            letter->arrives =
                std::min(letter->arrives,
                         transmit(link, place, letter->resend, letter->number, ++letter->attempts));
            plan_resend(*letter, place, letter->resend);
          }
          next_resend_[agent] = std::min(next_resend_[agent], letter->resend);
        }
      }
    }
  }

  /// Sets the instant at which the place combines, once all its letters have arrived by `end`.
  void look_for_letters(const Place& place, Instant end) {
    Instant complete = actors_[place.index].sent;
    for (const Wiring::Link& link : needed_by(place)) {
      const std::span<Letter> letters = mailbox(link, place).under_way();
      if (letters.empty() || letters.front().arrives > end) {
        if (Chronicle* chronicle = setup_.chronicle)
          chronicle->misses(place.agent, link.sender, !letters.empty());
        return;
      }
      complete = std::max(complete, letters.front().arrives);
    }
    // One that never wakes again must not be taken for one that has yet to look.
    due_[place.index] =
        std::min(timing_.first_awake(place.agent, place.lane, complete), end_of_time - 1);
    if (Chronicle* chronicle = setup_.chronicle) {
      chronicle->has_all(place.agent, complete);
      chronicle->spends(place.agent, Doing::sleep, complete, due_[place.index]);
    }
  }

  /// As in wait_channels.cpp, whose two slots need it.
  void let_listeners_catch_up(const Place& place) {
    const Actor& actor = actors_[place.index];
    const auto is_behind = [&](const Wiring::Link& link) {
      return actors_[link.receiver * lanes_ + place.lane].number + 1 < actor.number;
    };
    if (std::ranges::none_of(actor.wiring->from(place.agent), is_behind)) return;
    const Instant later = timing_.first_awake(place.agent, place.lane, due_[place.index] + 1);
    if (Chronicle* chronicle = setup_.chronicle)
      chronicle->spends(place.agent, Doing::wait, due_[place.index], later);
    due_[place.index] = later;
  }

  std::optional<Round> missing_letter(std::size_t agent, std::size_t link, std::size_t lane) const {
    const Place place{agent, lane, agent * lanes_ + lane};
    if ((waiting_[agent] >> lane & 1) == 0 ||
        std::ranges::count(needed_by(place), link, &Wiring::Link::index) == 0) {
      return std::nullopt;
    }
    const std::span<const Letter> letters = mailboxes_[link * setup_.trials + lane].under_way();
    if (!letters.empty() && letters.front().arrives < end_of_time) return std::nullopt;
    return standings_[place.index].step;
  }

  bool keeps_close_;
  std::vector<Instant> next_resend_;  ///< by agent: none of its letters leaves again before
};

}  // namespace

std::unique_ptr<Channels> make_wait_mailboxes(const ChannelSetup& setup) {
  return std::make_unique<WaitMailboxes>(setup);
}

}  // namespace edas
