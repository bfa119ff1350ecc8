#pragma once

#include <bit>
#include <map>
#include <memory>
#include <mutex>

#include "engine/network/chronicle.hpp"
#include "engine/network/mailbox.hpp"
#include "engine/network/timing.hpp"
#include "parts/graph/wiring.hpp"

namespace edas {

/// Channels for actors that keep their own time and have their own links: what the two policies
/// share when there is a clock or the graph changes.
///
/// Each lane knows the exact instant of its next action, and acts in the round that holds it. It
/// then compares instants, not rounds, so the tick decides nothing as long as a lane has at most
/// one exchange in each. A second one is taken in the next round, still at its own instant. A round
/// in which a group has nothing due costs one comparison for each lane.
class MailboxChannels : public Channels {
 public:
  bool overlaps_rounds() const final { return false; }

  double* outbox(int part, AgentRange group, Round /*round*/) final {
    return outboxes_.data() + part * slot_size_ + group.first * setup_.shape.stride;
  }
  void close_send(AgentRange group, Round round) override;
  void mix(int part, AgentRange group, Round round, double* out) final;
  void close_receive(AgentRange group, Round /*round*/) final;

  Traffic traffic(Round completed_rounds) const final;
  void transfer(Snapshot& snapshot, Round round) override;

 protected:
  /// An agent in one trial.
  struct Place {
    std::size_t agent;
    std::size_t lane;
    std::size_t index;  ///< in the arrays that have an entry for each lane
  };

  struct Actor {
    Round number = 0;  ///< of its exchange, from 0
    Instant sent = 0;  ///< when it last sent
    const Wiring* wiring = nullptr;
    std::shared_ptr<const Wiring> drawn{};  ///< keeps a random wiring alive
  };

  MailboxChannels(const ChannelSetup& setup, bool waits);

  /// Sends the place's message on these links.
  virtual void send(const Place& place, std::span<const Wiring::Link> links) = 0;

  /// Calls `visit(Place)` for the lanes in each agent's mask.
  template <class Visit>
  void for_each(AgentRange group, const std::vector<LaneMask>& masks, Visit visit) const {
    for (std::size_t agent = group.first; agent < group.end(); ++agent) {
      for (LaneMask rest = masks[agent]; rest != 0; rest &= rest - 1) {
        visit(place_at(agent * lanes_ + std::countr_zero(rest)));
      }
    }
  }

  /// The same for the lanes that act in this half of the round. Reading them off a list spares a
  /// branch for each agent that no predictor could learn.
  template <class Visit>
  void for_each_acting(AgentRange group, Visit visit) const {
    const std::uint32_t* listed = &acting_list_[group.first * lanes_];
    for (std::size_t i = 0, count = ledger_of(group.first).acting; i < count; ++i)
      visit(place_at(listed[i]));
  }

  /// Lets the lanes act whose next action lies in this round or before it, and is to combine or
  /// not.
  Attendance call_lanes(AgentRange group, Round round, bool to_combine);
  /// Of the lanes that were last called.
  Attendance attendance(AgentRange group) const;
  Mailbox& mailbox(const Wiring::Link& link, const Place& place) {
    return mailboxes_[link.index * std::size_t{setup_.trials} + place.lane];
  }
  /// One part of the place's own message.
  LaneVector own(std::size_t part, const Place& place) {
    return {&outboxes_[part * slot_size_ + place.agent * setup_.shape.stride + place.lane], lanes_};
  }

  /// Counts one attempt to send a message, and gives its arrival.
  Instant transmit(const Wiring::Link& link, const Place& place, Instant when, Round number,
                   std::uint32_t attempts) {
    ++ledger_of(place.agent).messages[layout_.exchange_of(number)];
    const Instant arrives = timing_.arrival(link.index, place.lane, when, number, attempts);
    if (setup_.chronicle != nullptr)
      setup_.chronicle->sends(link.sender, link.receiver, when, arrives);
    return arrives;
  }
  /// Copies the place's message into a letter of the link's mailbox.
  void write(Letter& letter, const Wiring::Link& link, const Place& place, Instant arrives);

  const ChannelSetup setup_;
  const TimeScale time_;
  const std::size_t lanes_;
  const LetterLayout layout_;
  const WiringPlan plan_;
  Timing timing_;
  std::vector<Actor> actors_;
  std::vector<Instant> due_;  ///< when each lane next sends or combines
  std::vector<Standing> standings_;
  std::vector<LaneMask> waiting_;  ///< has sent, and not yet combined
  std::vector<LaneMask> second_;
  std::vector<Mailbox> mailboxes_;  ///< by link and trial

 private:
  /// A group's counts, on a cache line of their own since groups run side by side.
  struct alignas(64) Ledger {
    std::uint64_t iterations = 0;
    std::array<std::uint64_t, 2> messages{};
    std::size_t acting = 0;  ///< the length of the group's part of `acting_list_`
  };

  /// The random wirings that some agent of a trial still uses.
  struct Draws {
    std::mutex mutex;
    std::map<Round, std::weak_ptr<const Wiring>> by_step;
  };

  /// Whether a held letter has come, and has not expired.
  bool is_usable(const Letter& held, const Mailbox& box, Instant now) const {
    return held.number >= 0 && now - box.last_arrival() <= setup_.network.patience();
  }

  void begin_exchange(const Place& place, Instant now);
  void take_step(const Place& place, Round step);
  void combine(std::size_t part, const Place& place, LaneVector sum);
  void add_shares(std::size_t part, const Place& place, LaneVector sum);
  void add_totals(std::size_t part, const Place& place, LaneVector sum);
  Ledger all_counts() const;
  Ledger& ledger_of(std::size_t agent) { return ledgers_[group_of_[agent]]; }
  const Ledger& ledger_of(std::size_t agent) const { return ledgers_[group_of_[agent]]; }
  Place place_at(std::size_t index) const {
    return lanes_ == 1 ? Place{index, 0, index}
                       : Place{index / wide_lanes, index % wide_lanes, index};
  }

  const bool waits_;
  std::vector<LaneMask> acting_;
  const std::size_t slot_size_;
  AlignedVector<double> outboxes_;
  std::vector<Round> iterations_;
  std::vector<std::uint32_t> acting_list_;  ///< indices, from the start of each group's lanes
  std::vector<std::uint32_t> group_of_;
  std::vector<Ledger> ledgers_;
  std::vector<Draws> draws_;
};

}  // namespace edas
