#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "engine/network/chronicle.hpp"
#include "engine/network/slots.hpp"
#include "engine/network/timing.hpp"
#include "parts/graph/wiring.hpp"

namespace edas {

/// Who acts when, and which message each link then holds. It knows the policies, the faults, the
/// clock and the changing graph, and no vectors. For an agent in one trial, a round is:
///
///   send:     if its work ends in this round: its message takes a slot
///   --- barrier ---
///   post:     on each of its links the message becomes a letter, with the instant of its arrival
///   resend:   under wait, a letter that is overdue leaves again
///   deliver:  a link takes a letter as soon as that is sure to serve the receiver's next
///             combining. Under stale it must arrive by then, and under wait be of that exchange
///   --- barrier ---
///   combine:  under stale at once, and under wait when the last letter has arrived. The next
///             exchange begins
///
/// Agents keep exact instants, so the tick decides nothing as long as each has at most one exchange
/// in a round. A second one is taken in the next round, still at its own instant.
class Timetable {
 public:
  struct alignas(8) Message {
    Round number = -1;  ///< its sender's count of exchanges
    Slot slot = 0;
  };
  /// A message on one link. The link and the receiver are named by their cells.
  struct Letter {
    Instant arrives = 0;
    Message message{};
    std::uint32_t link = 0, receiver = 0;
    Slot own_earlier = 0;        ///< for flows: one that the receiver had sent before it
    std::uint32_t attempts = 0;  ///< after the first
    double weight = 0;           ///< for shares: of its link when it left
  };
  struct Actor {
    Message message{0};  ///< of the exchange that it is in. It has a slot once it is sent
    // The links of its iteration.
    std::span<const Wiring::Link> into{};
    Wiring::Listeners listeners{};
    /// By exchange, its message of the iteration before. The slot is kept only for flows.
    std::array<Slot, 2> earlier{};
    std::array<Instant, 2> earlier_sent{};
  };
  /// What the links into a cell hold, of the exchange that it is in.
  struct Inbox {
    Message operator[](const Wiring::Link& link) const { return held[link.index * held_step]; }
    /// Whether it has come, and has not expired.
    bool is_usable(const Wiring::Link& link) const {
      return (*this)[link].slot != 0 && (oldest <= 0 || last_arrival[link.index * lanes] >= oldest);
    }

    const Message* held;
    const Instant* last_arrival;
    std::size_t held_step, lanes;
    Instant oldest;
  };

  /// A chronicle is told of all that happens, in a batch of one trial.
  explicit Timetable(const ChannelSetup& setup, Chronicle* chronicle = nullptr);

  // A round takes these in order. Calls for different agents or districts may run side by side.

  /// As Channels::open_round.
  Round open_round(Round earliest, Round latest);
  void send(AgentRange agents);
  /// A district is some consecutive agents, with the links from them.
  std::size_t districts() const { return districts_.size(); }
  void deliver(std::size_t district);
  void call_combiners();
  void finish(AgentRange agents);

  /// Of some whole groups: those in which a cell sends, or from `call_combiners` on combines.
  std::span<const std::uint32_t> busy_groups(AgentRange agents) const;
  /// Those cells, of such a group.
  std::span<const std::uint32_t> acting(AgentRange group) const {
    return of_groups_[group_of_[group.first]].cells;
  }
  Attendance attendance(AgentRange group) const;
  const double* standing(Standing which, AgentRange group, Scratch& scratch) const;
  /// If any part of a message counts once: the letters that have just reached a district's agents.
  std::span<const Letter* const> shares(std::size_t district) const {
    return districts_[district].shares;
  }

  const Cells& cells() const { return cells_; }
  const Slots& slots() const { return slots_; }
  const Actor& actor(std::size_t cell) const { return actors_[cell]; }
  bool waits() const { return waits_; }
  /// Whether a clock under stale is all that there is. The loops are compiled once more for that,
  /// without their tests for the rest.
  bool is_plain() const { return is_plain_; }
  template <bool plain = false>
  int exchange_of(Round number) const {
    return plain ? 0 : number & (exchanges_ - 1);
  }
  template <bool plain = false>
  Inbox inbox(std::size_t cell) const {
    const std::size_t exchanges = plain ? 1 : exchanges_;
    const std::size_t lane = cells_.lane(cell);
    return {held_.data() + lane * exchanges + exchange_of<plain>(actors_[cell].message.number),
            last_arrival_.data() + lane, cells_.lanes * exchanges, cells_.lanes,
            !plain && expires_ ? send_due_[cell] - setup_.network.patience() : 0};
  }
  /// The links whose messages a total adds up, and that the degree counts.
  std::span<const Wiring::Link> counted_into(std::size_t cell) const {
    return setup_.keeps_absent_links ? plan_.whole().into(cells_.item(cell)) : actors_[cell].into;
  }
  /// For flows: the cell's last message before the one on the link left. Its next is the first
  /// since.
  Slot own_before(const Wiring::Link& link, std::size_t cell) const {
    const std::size_t place =
        &inbox(cell).held[link.index * cells_.lanes * exchanges_] - held_.data();
    return own_before(held_[place].slot, own_earlier_[place]);
  }

  Traffic traffic() const;
  std::string stall(Round rounds) const;
  /// Tells the chronicle whom each agent waits for at the end of the round. Gives the next round in
  /// which one of those letters arrives.
  Round report_waiting() const;
  /// After the deliveries of `round`, which must be made again once it is loaded. Gives the slots
  /// that are in use.
  std::vector<Slot> transfer(Snapshot& snapshot, Round round);

 private:
  struct Overdue {
    Letter letter;
    Instant leaves;
  };
  /// On cache lines of its own, since districts run side by side.
  struct alignas(64) District {
    AgentRange agents;
    std::size_t most_letters = 0;  ///< that it can post in a round
    /// The letters that are looked at in every round, and by their rounds those that need not be.
    std::vector<Letter> near{};
    std::map<Round, std::vector<Letter>> far{};
    std::map<Round, std::vector<Overdue>> overdue{};
    std::vector<Letter> delivered{};  ///< in this round, if their receivers must be told
    std::vector<const Letter*> shares{};
    std::array<std::uint64_t, 2> messages{};
  };
  /// The random wirings that some agent of a trial still uses.
  struct Draws {
    std::mutex mutex;
    std::map<Round, std::weak_ptr<const Wiring>> by_step;
  };

  std::span<const std::uint32_t> acting_among(AgentRange agents) const;
  District& district_of(std::size_t agent) { return districts_[agent >> district_bits_]; }
  Instant end_of_round() const { return time_.after(round_ + 1); }
  bool lacks(const Wiring::Link& link, std::size_t cell) const {
    return inbox(cell)[link].number != actors_[cell].message.number;
  }

  // timetable.cpp has the agents' side.
  void call(const std::vector<Instant>& dues);
  void let_listeners_catch_up();
  template <bool plain>
  void finish(std::span<const std::uint32_t> cells);
  template <bool plain>
  void begin_exchanges(std::span<const std::uint32_t> cells);
  void take_links(std::size_t cell);
  void plan_combining(std::size_t cell);
  // letters.cpp has the links' side.
  template <bool waits, bool plain>
  std::uint64_t offer(District& district, const Letter& letter);
  template <bool waits, bool plain>
  void deliver(District& district);
  template <bool waits, bool plain>
  void post(District& district, std::span<const std::uint32_t> senders);
  void resend(District& district);
  bool plan_resend(District& district, const Letter& letter, Instant last);
  Slot own_before(Slot theirs, Slot own) const;
  // timetable_state.cpp goes through all that both remember.
  void take_slots();
  template <class Keep>
  std::size_t name_slots(Keep keep);
  void transfer_letters(Snapshot& snapshot);

  const ChannelSetup setup_;
  const TimeScale time_;
  const Cells cells_;
  const int exchanges_;
  const bool changes_, waits_, expires_, has_shares_, has_flows_, is_plain_;
  Chronicle* const chronicle_;
  const WiringPlan plan_;
  Timing timing_;
  Slots slots_;
  int district_bits_ = 0;
  std::vector<District> districts_;
  std::vector<Draws> draws_;  ///< by trial

  Round round_ = -1;
  std::vector<std::uint32_t> acting_;
  std::size_t acting_count_ = 0;
  const Slot* fresh_slots_ = nullptr;  ///< for the acting cells
  std::vector<std::uint32_t> busy_groups_;
  std::vector<Listing> of_groups_;
  // By agent.
  std::vector<std::uint32_t> group_of_;
  std::vector<LaneMask> acting_lanes_, second_;
  // By the cells of the agents.
  AlignedVector<Actor> actors_;
  std::vector<std::shared_ptr<const Wiring>> drawn_;  ///< keeps random wirings alive
  std::vector<Round> iterations_, steps_;
  /// Under stale an agent combines when it sends. Under wait each is `end_of_time` unless it is
  /// next.
  std::vector<Instant> send_due_, combine_due_;
  std::vector<std::uint32_t> missing_;  ///< under wait: of its own message and its letters
  // By the cells of the links.
  std::vector<Message> held_;      ///< and by exchange
  std::vector<Slot> own_earlier_;  ///< of each of those, with flows
  std::vector<Instant> last_arrival_;
};

}  // namespace edas
