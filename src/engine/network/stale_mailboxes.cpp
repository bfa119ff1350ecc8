// The stale policy on mailboxes. When the exchange of agent i ends, at the instant t:
//
//   send:     on each link from i that is present: post a letter, unless it is lost
//   --- barrier ---
//   deliver:  on each link into i: take the letters that arrive by t. The newest is held, and the
//             shares of all are added up
//   settle:   in each letter that left by t: flow -= i's own flow at the instant that it left
//   receive:  the algorithm mixes what is held on the links that are present, and all the shares
//
// An agent's own flow between two of its messages is read off the straight line through them.
#include "engine/network/mailbox_channels.hpp"

namespace edas {
namespace {

class StaleMailboxes final : public MailboxChannels {
 public:
  explicit StaleMailboxes(const ChannelSetup& setup)
      : MailboxChannels(setup, false),
        horizon_(time_.after(setup.rounds)),
        earlier_sent_(actors_.size()) {
    for (std::size_t part = 0; part < setup.parts.size(); ++part) {
      if (setup.parts[part].mixing == Mixing::flow) flows_.push_back(part);
    }
    earlier_flows_.resize(actors_.size() * flows_.size() * layout_.length());
  }

  Attendance open_send(AgentRange group, Round round, Scratch& /*scratch*/) override {
    call_lanes(group, round, false);
    for_each_acting(group, [&](const Place& place) {
      standings_[place.index].elapsed =
          static_cast<double>(due_[place.index] - earlier_sent(place)) / timing_.mean_iteration();
    });
    return attendance(group);
  }

  Attendance open_receive(AgentRange group, Round round, Scratch& /*scratch*/) override {
    // Those that sent now combine, but a snapshot does not list them.
    if (round == loaded_round_) call_lanes(group, round, true);
    for_each_acting(group, [&](const Place& place) {
      for (const Wiring::Link& link : plan_.whole().into(place.agent))
        mailbox(link, place).prefetch();
    });
    for_each_acting(group, [&](const Place& place) {
      for (const Wiring::Link& link : plan_.whole().into(place.agent)) {
        mailbox(link, place).deliver_until(due_[place.index], layout_);
      }
      if (!flows_.empty()) settle_flows(place);
      earlier_sent(place) = due_[place.index];
    });
    return attendance(group);
  }

  void transfer(Snapshot& snapshot, Round round) override {
    MailboxChannels::transfer(snapshot, round);
    snapshot.heading("earlier messages", waiting_.size() * setup_.trials);
    if (snapshot.loading()) loaded_round_ = round;
    for (std::size_t index = 0; index < actors_.size(); ++index) {
      if (index % lanes_ >= setup_.trials) continue;
      snapshot.items(earlier_sent_[index][0], earlier_sent_[index][1]);
      const std::size_t size = flows_.size() * layout_.length();
      snapshot.transfer(std::span(earlier_flows_).subspan(index * size, size));
    }
  }

 private:
  /// When the place sent its message of this exchange in the iteration before.
  Instant& earlier_sent(const Place& place) {
    return earlier_sent_[place.index][layout_.exchange_of(actors_[place.index].number)];
  }

  void send(const Place& place, std::span<const Wiring::Link> links) override {
    const Actor& actor = actors_[place.index];
    for (const Wiring::Link& link : links) {
      const Instant arrives = transmit(link, place, actor.sent, actor.number, 0);
      if (arrives > horizon_) continue;
      // What will have arrived when the receiver next looks need not pile up until then.
      const Instant next_look = due_[link.receiver * lanes_ + place.lane];
      Mailbox& box = mailbox(link, place);
      const bool at_once = arrives <= next_look && !layout_.has_shares();
      write(at_once ? box.replace_held(layout_.exchange_of(actor.number), arrives)
                    : box.post(layout_),
            link, place, arrives);
      if (layout_.has_shares()) box.deliver_until(next_look, layout_);
    }
  }

  void settle_flows(const Place& place) {
    const Instant now = due_[place.index];
    const auto stretch = static_cast<double>(now - earlier_sent(place));
    const int exchange = layout_.exchange_of(actors_[place.index].number);
    const auto for_each_unsettled = [&](auto visit) {
      for (const Wiring::Link& link : plan_.whole().into(place.agent)) {
        for (Letter& letter : mailbox(link, place).all()) {
          if (letter.settled == 0 && letter.sent <= now &&
              layout_.exchange_of(letter.number) == exchange)
            visit(letter, mailbox(link, place));
        }
      }
    };
    for (std::size_t flow = 0; flow < flows_.size(); ++flow) {
      if (setup_.parts[flows_[flow]].exchange != exchange) continue;
      const LaneVector mine = own(flows_[flow], place);
      const LaneVector earlier{
          &earlier_flows_[(place.index * flows_.size() + flow) * layout_.length()]};
      for_each_unsettled([&](Letter& letter, Mailbox& box) {
        const double back = stretch > 0 ? static_cast<double>(now - letter.sent) / stretch : 0;
        const LaneVector theirs = box.part(letter, flows_[flow], layout_);
        layout_.assign(
            theirs,
            [=](auto other, auto late, auto early) {
              return other - (late + back * (early - late));
            },
            theirs, mine, earlier);
      });
      layout_.copy(earlier, mine);
    }
    for_each_unsettled([](Letter& letter, Mailbox& /*box*/) { letter.settled = 1; });
  }

  Instant horizon_;
  Round loaded_round_ = -1;
  std::vector<std::size_t> flows_;  ///< the parts that are
  std::vector<std::array<Instant, 2>> earlier_sent_;
  AlignedVector<double> earlier_flows_;  ///< by lane and flow
};

}  // namespace

std::unique_ptr<Channels> make_stale_mailboxes(const ChannelSetup& setup) {
  return std::make_unique<StaleMailboxes>(setup);
}

}  // namespace edas
