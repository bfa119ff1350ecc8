// The stale policy: an agent never waits. For one agent i in one trial, a round is:
//
//   send:     if i is awake: ring[i][now] = the algorithm's new message
//   --- barrier ---
//   transmit: for each link j -> i, if j is awake and the message is not lost:
//               calendar[link][now + a drawn delay] = that delay
//   arrive:   for each link j -> i:
//               age[link] = the lesser of age[link] + 1 and calendar[link][now]
//               each share that is due now: mailbox[i] += weight * ring[j][now - its delay]
//   expire:   silence[link] = 0 if anything arrived, else one more; past the expiry, the link
//               counts as one that has not been heard yet
//   receive:  if i is awake: the algorithm mixes;  mailbox[i] = 0
//               a value is ring[j][now - age], and a flow is that less ring[i][now - age]
//   retire:   a value or flow whose slot of the ring is needed again is copied to held[link]
//
// So a message is seldom copied, and a round takes no longer when the delays are long. The code
// does each of these steps for all the cells of a group, as one flat loop.
#include <utility>

#include "base/kernels/targets.hpp"
#include "engine/network/channels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/network/stale_channels.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/pulls-inl.hpp"
#include "engine/network/faulty_channels-inl.hpp"
#include "engine/network/stale_ring-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

using std::size_t;

template <class Count>
class StaleChannels final : public FaultyChannels<Count> {
  using Base = FaultyChannels<Count>;
  using Base::agent_cells_, Base::graph_, Base::has_two_exchanges_, Base::lanes_, Base::link_cells_,
      Base::lost, Base::network_, Base::setup_;

 public:
  explicit StaleChannels(const ChannelSetup& setup)
      : Base(setup),
        ring_(setup, this->slot_size_, this->receiver_),
        depth_(static_cast<size_t>(network_.max_delay()) + 1),
        exchanges_(exchanges_of(setup.parts)),
        calendar_(exchanges_ * (depth_ + 1) * link_cells_, lost),
        ages_(exchanges_ * link_cells_, ring_.unheard()),
        silence_(network_.expiry() ? link_cells_ : 0, 0),
        unexpired_(silence_.empty() ? 0 : ages_.size()),
        retired_in_(setup.parts.size() * divide_up(graph_.agents(), setup.group_size), -1) {
    if (std::ranges::any_of(setup.parts, counts_once, &MessagePart::mixing))
      displaced_.resize(depth_ * link_cells_, lost);
    for (size_t parity = 0; parity < 2; ++parity) {
      awake_[parity].resize(agent_cells_, 1);
      second_[parity].resize(agent_cells_);
    }
  }

  /// The ring has a slot to spare, and what senders tell of themselves goes by the round's parity.
  bool overlaps_rounds() const override { return true; }

  Attendance open_send(AgentRange group, Round round, Scratch& scratch) override {
    if (!network_.has_sleep()) return {};
    const size_t first = group.first * lanes_;
    const size_t cells = group.count * lanes_;
    std::copy_n(this->wake(group, round, scratch), cells, &awake_[round % 2][first]);
    if (has_two_exchanges_ && round > 0) {
      const size_t before = (round + 1) % 2;
      for (size_t i = first; i < first + cells; ++i)
        second_[round % 2][i] = second_[before][i] ^ awake_[before][i];
    }
    return attendance(group, round, scratch);
  }

  double* outbox(int part, AgentRange group, Round round) override {
    return ring_.outbox(part, group, round);
  }

  Attendance open_receive(AgentRange group, Round round, Scratch& scratch) override {
    const AgentRange links = this->links_into(group);
    transmit(group, links, round, scratch);
    arrive(links, round, scratch);
    return attendance(group, round, scratch);
  }

  void mix(int part, AgentRange group, Round round, double* out) override {
    const MessagePart& kind = setup_.parts[part];
    // A total is a running sum, which must stay as it is when its sender falls silent.
    const bool expires = !silence_.empty() && kind.mixing != Mixing::total;
    const bool has_retired =
        ring_.mix(part, group, round,
                  (expires ? unexpired_ : ages_).data() + kind.exchange * link_cells_, out);
    // The ages of links that are gone were hidden from it.
    if (has_retired && !expires) retired_in(part, group) = round;
  }

  void close_receive(AgentRange group, Round round) override {
    const size_t first = group.first * lanes_;
    const size_t cells = group.count * lanes_;
    const auto acts_in = [&](int exchange) HWY_ATTR {
      const Flag* awake = &awake_[round % 2][first];
      const Flag* second = &second_[round % 2][first];
      const bool by_cell = network_.has_sleep();
      const int shared = has_two_exchanges_ ? round % 2 : 0;
      return [=](size_t i) HWY_ATTR {
        return static_cast<Flag>(awake[i] & ((by_cell ? second[i] : shared) == exchange));
      };
    };
    for (size_t part = 0; part < setup_.parts.size(); ++part) {
      const MessagePart& kind = setup_.parts[part];
      if (counts_once(kind.mixing)) {
        ring_.empty_mailboxes(part, group, acts_in(kind.exchange));
      } else if (retired_in(part, group) != round) {
        ring_.retire(part, this->links_into(group), round,
                     ages_.data() + kind.exchange * link_cells_,
                     static_cast<Count>(ring_.held() - 1));
      }
    }
    const int last = has_two_exchanges_ ? 1 : 0;
    if (network_.has_sleep()) {
      this->tally(group, Base::iterations_done, cells,
                  [ends = acts_in(last), in_trial = this->in_trial_.data()](size_t i)
                      HWY_ATTR { return ends(i) & in_trial[i]; });
    } else if (round % (last + 1) == last) {
      this->add_to_tally(group, Base::iterations_done, group.count * setup_.trials);
    }
  }

  /// A snapshot has the last depth_ messages of each agent, and on each link the round in which
  /// each is due. One that can no longer matter may be saved as lost.
  void transfer(Snapshot& snapshot, Round round) override {
    const size_t links = graph_.links();
    Flag* second = second_[round % 2].data();
    if (!network_.has_sleep()) std::fill_n(second, agent_cells_, round % exchanges_);
    this->transfer_common(snapshot, awake_[round % 2].data(), second);
    Flights flights{std::vector<Round>(depth_ * link_cells_, never),
                    std::vector<Flag>(depth_ * agent_cells_)};
    if (!snapshot.loading()) list_flights(round, flights);
    for (size_t age = 0; age < depth_; ++age) {
      ring_.transfer_messages(snapshot, round, age);
      snapshot.flags("sent second", &flights.sent_second[age * agent_cells_], graph_.agents());
      if (links > 0) snapshot.rounds("due", &flights.due[age * link_cells_], links, lanes_);
    }
    ring_.transfer_held(snapshot);
    std::vector<Flag> heard(link_cells_);
    for (size_t exchange = 0; exchange < exchanges_ && links > 0; ++exchange) {
      Count* ages = &ages_[exchange * link_cells_];
      for (size_t i = 0; i < link_cells_; ++i) heard[i] = ages[i] != ring_.unheard();
      snapshot.flags("heard", heard.data(), links);
      for (size_t i = 0; i < link_cells_ && snapshot.loading(); ++i)
        ages[i] = heard[i] != 0 ? ring_.held() : ring_.unheard();
    }
    if (!silence_.empty()) snapshot.rounds("silence", silence_.data(), links, lanes_);
    if (snapshot.loading()) restore_flights(round, flights);
  }

 private:
  Attendance attendance(AgentRange group, Round round, Scratch& scratch) const {
    if (!network_.has_sleep()) return {};
    const Flag* awake = &awake_[round % 2][group.first * lanes_];
    const Flag* second = &second_[round % 2][group.first * lanes_];
    return {this->masks_of(awake, group, scratch), this->masks_of(awake, group, scratch, 0),
            has_two_exchanges_ ? this->masks_of(second, group, scratch) : nullptr};
  }

  /// The page of the calendar that lies so many rounds after `today`. One more page takes the
  /// messages that are lost, so that they need no branch.
  size_t page_after(size_t today, size_t delay) const {
    const size_t page = today + delay - (today + delay >= depth_ ? depth_ : 0);
    return std::min(page | (delay == lost ? ~size_t{0} : 0), depth_);
  }
  Count* page(size_t exchange, size_t index) {
    return calendar_.data() + (exchange * (depth_ + 1) + index) * link_cells_;
  }
  Round& retired_in(size_t part, AgentRange group) {
    return retired_in_[group.first / setup_.group_size * setup_.parts.size() + part];
  }
  Count* displaced_by(size_t sent) { return displaced_.data() + sent % depth_ * link_cells_; }

  /// Settles the fate of each message that is sent to the group in this round.
  void transmit(AgentRange group, AgentRange links, Round round, Scratch& scratch) {
    const size_t cells = links.count * lanes_;
    const Count* delays = this->draw_delays(links, round, scratch);
    if (!network_.has_sleep()) {
      const size_t exchange = round % exchanges_;
      enter(exchange, links.first * lanes_, cells, round, delays);
      this->add_to_tally(group, Base::messages_sent, links.count * setup_.trials);
      this->add_to_tally(group, Base::second_messages_sent, exchange * links.count * setup_.trials);
      return;
    }
    const Flag* awake = this->of_ends(graph_.sender, awake_[round % 2].data(), links, scratch);
    const Flag* second =
        has_two_exchanges_ ? this->of_ends(graph_.sender, second_[round % 2].data(), links, scratch)
                           : nullptr;
    Count* HWY_RESTRICT of_exchange = scratch.take<Count>(cells);
    Flag* HWY_RESTRICT sends = scratch.take<Flag>(cells);
    for (size_t exchange = 0; exchange < exchanges_; ++exchange) {
      for (size_t i = 0; i < cells; ++i) {
        sends[i] = awake[i] & (second == nullptr || second[i] == static_cast<Flag>(exchange));
        of_exchange[i] = static_cast<Count>(delays[i] | (sends[i] - 1));
      }
      enter(exchange, links.first * lanes_, cells, round, of_exchange);
      for (size_t lane = setup_.trials; lane < lanes_; ++lane) {
        for (size_t i = lane; i < cells; i += lanes_) sends[i] = 0;
      }
      const auto sent = [=](size_t i) HWY_ATTR { return sends[i]; };
      this->tally(group, Base::messages_sent, cells, sent);
      if (exchange == 1) this->tally(group, Base::second_messages_sent, cells, sent);
    }
  }

  /// Enters in the calendar the messages that some cells carry from the round `sent`. Of those that
  /// arrive together it keeps the newest, and for shares a chain from that to the others.
  void enter(size_t exchange, size_t first, size_t cells, size_t sent,
             const Count* HWY_RESTRICT delays) {
    const size_t today = sent % depth_;
    const auto shortest = static_cast<size_t>(network_.min_delay());
    // A pass over the cells for each delay is quicker than a store for each cell, if they are few.
    constexpr size_t few_delays = 16 / sizeof(Count);
    if (displaced_.empty() && depth_ - shortest <= few_delays) {
      for (auto delay = static_cast<Count>(shortest); delay < static_cast<Count>(depth_); ++delay) {
        Count* HWY_RESTRICT due = page(exchange, page_after(today, delay)) + first;
        for (size_t i = 0; i < cells; ++i) {
          const Count kept = due[i];
          due[i] = delays[i] == delay ? delay : kept;
        }
      }
      return;
    }
    Count* HWY_RESTRICT pages = page(exchange, 0) + first;
    Count* HWY_RESTRICT displaced = displaced_.empty() ? nullptr : displaced_by(sent) + first;
    for (size_t i = 0; i < cells; ++i) {
      Count& entry = pages[page_after(today, delays[i]) * link_cells_ + i];
      if (displaced != nullptr) displaced[i] = delays[i] == lost ? displaced[i] : entry;
      entry = delays[i];
    }
  }

  void arrive(AgentRange links, Round round, Scratch& scratch) {
    const size_t first = links.first * lanes_;
    const size_t cells = links.count * lanes_;
    Round* HWY_RESTRICT silence = silence_.empty() ? nullptr : &silence_[first];
    for (size_t i = 0; i < cells && silence != nullptr; ++i) ++silence[i];
    for (size_t exchange = 0; exchange < exchanges_; ++exchange) {
      Count* HWY_RESTRICT due = page(exchange, round % depth_) + first;
      if (!displaced_.empty()) collect_shares(exchange, first, cells, round, due, scratch);
      for (size_t i = 0; i < cells && silence != nullptr; ++i) silence[i] *= due[i] == lost;
      Count* HWY_RESTRICT ages = ages_.data() + exchange * link_cells_ + first;
      const Count held = ring_.held();
      for (size_t i = 0; i < cells; ++i) {
        const auto older = static_cast<Count>(ages[i] + (ages[i] < held));
        const Count newest = std::exchange(due[i], lost);
        ages[i] = newest < older ? newest : older;
      }
    }
    if (silence == nullptr) return;
    const Round expiry = network_.expiry().value_or(never);
    const Count unheard = ring_.unheard();
    for (size_t at = first; at < ages_.size(); at += link_cells_) {
      const Count* ages = &ages_[at];
      Count* HWY_RESTRICT unexpired = &unexpired_[at];
      for (size_t i = 0; i < cells; ++i) {
        const Count age = ages[i];
        unexpired[i] = silence[i] > expiry ? unheard : age;
      }
    }
  }

  /// Follows all the chains together, one step at a time, so that no branch depends on a draw.
  void collect_shares(size_t exchange, size_t first, size_t cells, Round round, const Count* due,
                      Scratch& scratch) {
    const Scratch::Frame frame(scratch);
    auto* HWY_RESTRICT places = scratch.take<std::uint32_t>(cells);
    Count* HWY_RESTRICT ages = scratch.take<Count>(cells);
    size_t count = 0;
    const auto list = [&](size_t place, Count age) HWY_ATTR {
      places[count] = static_cast<std::uint32_t>(place);
      ages[count] = age;
      count += age != lost ? 1 : 0;
    };
    for (size_t i = 0; i < cells; ++i) list(i, due[i]);
    const size_t today = round % depth_;
    while (count > 0) {
      for (size_t part = 0; part < setup_.parts.size(); ++part) {
        const MessagePart& kind = setup_.parts[part];
        if (counts_once(kind.mixing) && static_cast<size_t>(kind.exchange) == exchange)
          ring_.add_shares(part, round, first, {places, count}, ages);
      }
      for (size_t n = 0, listed = std::exchange(count, 0); n < listed; ++n) {
        const size_t sent = today - ages[n] + (today < ages[n] ? depth_ : 0);
        list(places[n], displaced_[sent * link_cells_ + first + places[n]]);
      }
    }
  }

  /// By age, and then by the cells of the links and of the agents.
  struct Flights {
    std::vector<Round> due;
    std::vector<Flag> sent_second;
  };

  size_t sender_cell(size_t link_cell) const {
    return graph_.sender[link_cell / lanes_] * lanes_ + link_cell % lanes_;
  }

  void list_flights(Round round, Flights& flights) {
    for (size_t exchange = 0; exchange < exchanges_; ++exchange) {
      const auto note = [&](size_t age, size_t cell, std::int64_t due) {
        flights.due[age * link_cells_ + cell] =
            static_cast<Round>(std::min<std::int64_t>(due, never));
        if (exchange == 1) flights.sent_second[age * agent_cells_ + sender_cell(cell)] = 1;
      };
      for (size_t ahead = 0; ahead < depth_; ++ahead) {
        const size_t due = round + ahead;
        const Count* delays = page(exchange, due % depth_);
        for (size_t cell = 0; cell < link_cells_; ++cell) {
          for (Count delay = delays[cell]; delay != lost;) {
            note(delay - ahead, cell, static_cast<std::int64_t>(due));
            delay = displaced_.empty() ? lost : displaced_by(due - delay)[cell];
          }
        }
      }
      // The ages are those of the round before. A snapshot holds each link's newest value, too.
      const Count* ages = ages_.data() + exchange * link_cells_;
      for (size_t cell = 0; cell < link_cells_; ++cell) {
        if (ages[cell] < depth_ - 1) note(ages[cell] + size_t{1}, cell, round - 1);
      }
      for (size_t part = 0; part < setup_.parts.size() && round > 0; ++part) {
        const MessagePart& kind = setup_.parts[part];
        if (counts_once(kind.mixing) || static_cast<size_t>(kind.exchange) != exchange) continue;
        for (Count age = 0; age < static_cast<Count>(depth_); ++age)
          ring_.retire(part, {0, graph_.links()}, round - 1, ages, age);
      }
    }
    std::ranges::copy(second_[round % 2], flights.sent_second.begin());
  }

  /// The messages of `round` itself have yet to be transmitted.
  void restore_flights(Round round, const Flights& flights) {
    for (size_t age = std::min<size_t>(depth_ - 1, round); age > 0; --age) {
      const auto sent = static_cast<Round>(round - age);
      for (size_t cell = 0; cell < link_cells_; ++cell) {
        const Round due = flights.due[age * link_cells_ + cell];
        if (due == never) continue;
        if (due < sent || due - sent > network_.max_delay())
          throw DamagedData("a message has a delay that the experiment does not allow");
        const size_t exchange =
            flights.sent_second[age * agent_cells_ + sender_cell(cell)] % exchanges_;
        const auto delay = static_cast<Count>(due - sent);
        if (due >= round) {
          enter(exchange, cell, 1, sent, &delay);
        } else {
          ages_[exchange * link_cells_ + cell] = static_cast<Count>(age - 1);
        }
      }
    }
  }

  StaleRing<Count> ring_;
  size_t depth_;  ///< the pages of the calendar: one more than the longest delay
  size_t exchanges_;
  // By the round's parity, and the cells of the agents. Without sleep, the round alone tells both.
  std::array<AlignedVector<Flag>, 2> awake_;
  std::array<AlignedVector<Flag>, 2> second_;
  // These end with the cells of the links.
  AlignedVector<Count> calendar_;   ///< by exchange and page: the delay of what arrives then
  AlignedVector<Count> displaced_;  ///< by the round of sending; empty unless there are shares
  AlignedVector<Count> ages_;       ///< by exchange: of the newest message that has arrived
  AlignedVector<Round> silence_;    ///< empty when nothing expires
  AlignedVector<Count> unexpired_;  ///< ages_, but unheard where the link is gone
  std::vector<Round> retired_in_;   ///< by group and part: the last round in which mixing did that
};

}  // namespace

std::unique_ptr<Channels> make_stale_channels(const ChannelSetup& setup) {
  if (setup.network.max_delay() <= most_rounds_in_a_byte)
    return std::make_unique<StaleChannels<std::uint8_t>>(setup);
  return std::make_unique<StaleChannels<std::uint32_t>>(setup);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

/// Of the arrays of StaleChannels and its base, and of the list of flights while they are saved.
double stale_channel_bytes(const BatchSize& size, double parts, double longest_delay) {
  constexpr double spare_slots = 2;
  constexpr double calendars = 3;  // two exchanges, and the chains of shares
  constexpr double other_counters = 3;
  const double depth = longest_delay + 1;
  const double count_bytes =
      longest_delay <= most_rounds_in_a_byte ? size.lanes : size.counter_bytes();
  const double held = parts * (size.vector_bytes() + sizeof(double));
  const double an_agent = held + (depth + spare_slots) * (parts * size.vector_bytes() + size.lanes);
  const double a_link = held + depth * (size.counter_bytes() + calendars * count_bytes) +
                        other_counters * size.counter_bytes();
  return size.agents * an_agent + size.links * a_link;
}

std::unique_ptr<Channels> make_stale_channels(const ChannelSetup& setup) {
  return EDAS_KERNEL(make_stale_channels)(setup);
}

}  // namespace edas
#endif
