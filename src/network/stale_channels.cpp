// The stale policy: an agent never waits. For one agent i in one trial, a round is:
//
//   send:     if i is awake: ring[i][now] = the algorithm's new message
//   --- barrier ---
//   transmit: for each link j -> i:
//               due[link][now] = now + a drawn delay; never when j is asleep or the message is lost
//   deliver:  for each link j -> i, and each round k in the ring, the oldest first:
//               a value that is due by now:   held[link] = ring[j][k]
//               a flow that is due by now:    held[link] = ring[j][k] - ring[i][k]
//               a share that is due just now: mailbox[i] += weight * ring[j][k]
//   expire:   silence[link] = 0 if anything was due just now, else one more; past the expiry,
//               the link counts as one that has not been heard yet
//   receive:  if i is awake: the algorithm mixes what is held;  mailbox[i] = 0
//
// A ring has a slot for each of the last (longest delay + 1) rounds. The code does this for all
// lanes at once: kernels/lanes-inl.hpp says how to read its masks.
#include <utility>

#include "kernels/targets.hpp"
#include "network/channels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "network/stale_channels.cpp"
#include <hwy/foreach_target.h>

#include "network/faulty_channels-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

using std::size_t;

template <size_t lanes>
class StaleChannels final : public FaultyChannels<lanes> {
  using Base = FaultyChannels<lanes>;
  using Base::all_lanes, Base::awake_, Base::graph_, Base::network_, Base::second_, Base::setup_,
      Base::slot_size_, Base::stride_, Base::tables_;
  using typename Base::Rounds;

 public:
  explicit StaleChannels(const ChannelSetup& setup)
      : Base(setup),
        depth_(static_cast<size_t>(network_.max_delay()) + 1),
        exchanges_(exchanges_of(setup.parts)),
        slots_(setup.parts.size() * depth_ * slot_size_),
        sent_second_(depth_ * graph_.agents()),
        due_(graph_.links() * depth_ * lanes, never),
        heard_(graph_.links() * exchanges_),
        silence_(network_.expiry() ? graph_.links() * lanes : 0, 0),
        unexpired_(silence_.empty() ? 0 : heard_.size()),
        asleep_(graph_.agents()) {
    for (size_t part = 0; part < setup.parts.size(); ++part) {
      const Mixing mixing = setup.parts[part].mixing;
      held_.emplace_back((counts_once(mixing) ? graph_.agents() : graph_.links()) * stride_);
      if (mixing == Mixing::increments) put_diagonal_in_own_weight(tables_[part]);
    }
  }

  Attendance open_send(AgentRange group, Round round, Scratch& scratch) override {
    this->wake(group, round, scratch);
    LaneMask* sent_second = sent_second_.data() + round % depth_ * graph_.agents();
    for (size_t agent = group.first; agent < group.end(); ++agent) {
      asleep_[agent] = all_lanes & ~awake_[agent];
      sent_second[agent] = second_[agent];
    }
    return attendance(group);
  }

  double* outbox(int part, AgentRange group, Round round) override {
    return slot(part, round % depth_) + group.first * stride_;
  }

  Attendance open_receive(AgentRange group, Round round, Scratch& scratch) override {
    const AgentRange links = this->links_into(group);
    Arrivals arrivals{scratch.take<LaneMask>(depth_), scratch.take<LaneMask>(links.count * depth_)};
    for (size_t age = 0, index = round % depth_; age < depth_; ++age) {
      arrivals.slot_of_age[age] = static_cast<std::uint32_t>(index);
      index = (index == 0 ? depth_ : index) - 1;
    }
    transmit(group, round, scratch);
    for (int exchange = 0; exchange < static_cast<int>(exchanges_); ++exchange) {
      deliver_parts(exchange, false, group, round, arrivals);
      deliver_parts(exchange, true, group, round, arrivals);
    }
    if (const std::optional<Round> expiry = network_.expiry()) expire(links, round, *expiry);
    return attendance(group);
  }

  void mix(int part, AgentRange group, Round round, double* out) override {
    const Mixing mixing = setup_.parts[part].mixing;
    const double* own = outbox(part, group, round);
    if (counts_once(mixing)) return combine<Mixing::push>(part, group, own, out);
    if (mixing == Mixing::total) return combine<Mixing::total>(part, group, own, out);
    if (mixing == Mixing::flow) return combine<Mixing::flow>(part, group, own, out);
    combine<Mixing::average>(part, group, own, out);
  }

  void close_receive(AgentRange group) override {
    for (size_t part = 0; part < held_.size(); ++part) {
      if (!counts_once(setup_.parts[part].mixing)) continue;
      for (size_t agent = group.first; agent < group.end(); ++agent) {
        const LaneMask used =
            awake_[agent] & in_exchange(second_[agent], setup_.parts[part].exchange);
        double* mailbox = held_[part].data() + agent * stride_;
        for_each_row<lanes>(stride_, [&](auto row, size_t i, LaneMask spread) HWY_ATTR {
          decltype(row)::load(mailbox + i).set(used * spread, 0).store(mailbox + i);
        });
      }
    }
    this->finish_exchange(group, awake_);
  }

  void transfer(Snapshot& snapshot, Round round) override {
    Base::transfer(snapshot, round);
    const size_t agents = graph_.agents();
    const size_t links = graph_.links();
    for (size_t age = 0; age < depth_; ++age) {
      const size_t index = (static_cast<size_t>(round) + depth_ - age) % depth_;
      for (size_t part = 0; part < held_.size(); ++part) {
        snapshot.vectors("message", slot(part, index), agents);
      }
      snapshot.flags("sent second", &sent_second_[index * agents], agents);
      if (links > 0) snapshot.rounds("due", &due_[index * lanes], links, depth_ * lanes);
    }
    for (AlignedVector<double>& held : held_)
      snapshot.vectors("held", held.data(), held.size() / stride_);
    for (size_t exchange = 0; exchange < exchanges_ && links > 0; ++exchange) {
      snapshot.flags("heard", &heard_[exchange], links, exchanges_);
    }
    if (!silence_.empty()) snapshot.rounds("silence", silence_.data(), links, lanes);
    for (size_t agent = 0; agent < agents; ++agent) asleep_[agent] = all_lanes & ~awake_[agent];
  }

 private:
  /// An increment that is lost must not take the agent's own term with it.
  void put_diagonal_in_own_weight(MixingTable& table) const {
    for (size_t agent = 0; agent < graph_.agents(); ++agent) {
      for (size_t link = graph_.first_link[agent]; link < graph_.first_link[agent + 1]; ++link) {
        table.own[agent] -= table.link[link];
      }
    }
  }

  Attendance attendance(AgentRange group) const {
    return {&awake_[group.first], network_.has_sleep() ? &asleep_[group.first] : nullptr,
            &second_[group.first]};
  }

  double* slot(size_t part, size_t index) {
    return slots_.data() + (part * depth_ + index) * slot_size_;
  }

  /// Settles the fate of each message that is sent to the group in this round.
  void transmit(AgentRange group, Round round, Scratch& scratch) {
    const AgentRange links = this->links_into(group);
    const std::uint32_t* words = this->begin_transmissions(links, round, scratch);
    const size_t now = round % depth_;
    const std::uint32_t* senders = graph_.sender.data() + links.first;
    const LaneMask* awake = awake_.data();
    const LaneMask* second = sent_second_.data() + now * graph_.agents();
    const size_t step = depth_ * lanes;
    Round* due = due_.data() + links.first * step + now * lanes;
    auto count = this->count_messages();
    for (size_t l = 0; l < links.count; ++l, due += step) {
      const size_t link = links.first + l;
      const Rounds arrives =
          this->arrival(link, network_.link(link), round, Base::draws_at(words, l));
      count.add(awake[senders[l]], second[senders[l]]);
      Rounds(never).set(awake[senders[l]], arrives).store(due);
    }
    this->add_messages(group, count);
  }

  struct Arrivals {
    std::uint32_t* slot_of_age;
    LaneMask* arrived;  ///< by link of the group, and age
  };

  /// What counts once is taken in the round that it is due. Values are taken from every slot that
  /// is due by now, oldest first: the newest then wins, and one that was overtaken leaves no trace.
  void find_arrivals(AgentRange links, int exchange, bool once, Round round, Arrivals arrivals) {
    const size_t depth = depth_;
    const size_t exchanges = exchanges_;
    const Round* due = due_.data() + links.first * depth * lanes;
    LaneMask* heard = heard_.data() + links.first * exchanges + exchange;
    LaneMask* HWY_RESTRICT arrived = arrivals.arrived;
    const Rounds next_round = round + 1;
    for (size_t l = 0; l < links.count; ++l, due += depth * lanes, arrived += depth) {
      LaneMask any = 0;
      for (size_t age = 0; age < depth; ++age) {
        const size_t index = arrivals.slot_of_age[age];
        const Rounds due_round = Rounds::load(due + index * lanes);
        LaneMask mask = once ? due_round.equals(round) : due_round.less(next_round);
        if (exchanges == 2) {
          mask &= in_exchange(
              sent_second_[index * graph_.agents() + graph_.sender[links.first + l]], exchange);
        }
        // A single trial's message can be long, so it is worth sparing the needless copies.
        arrived[age] = lanes == 1 && !once ? mask & ~any & due_round.equals(round) : mask;
        any |= mask;
      }
      heard[l * exchanges] |= any;
    }
  }

  void expire(AgentRange links, Round round, Round expiry) {
    for (size_t link = links.first; link < links.end(); ++link) {
      Rounds silence = Rounds::load(&silence_[link * lanes]) + 1;
      for (size_t index = 0; index < depth_; ++index) {
        silence.set(Rounds::load(&due_[(link * depth_ + index) * lanes]).equals(round), 0);
      }
      silence.store(&silence_[link * lanes]);
      const LaneMask gone = Rounds(expiry).less(silence);
      for (size_t exchange = 0; exchange < exchanges_; ++exchange) {
        unexpired_[link * exchanges_ + exchange] = heard_[link * exchanges_ + exchange] & ~gone;
      }
    }
  }

  /// The parts of one exchange that count once, or those that do not, which arrive together.
  void deliver_parts(int exchange, bool once, AgentRange group, Round round, Arrivals arrivals) {
    bool found = false;
    for (size_t part = 0; part < held_.size(); ++part) {
      const MessagePart& kind = setup_.parts[part];
      if (kind.exchange != exchange || counts_once(kind.mixing) != once) continue;
      if (!std::exchange(found, true)) {
        find_arrivals(this->links_into(group), exchange, once, round, arrivals);
      }
      if (once) {
        deliver<Mixing::push>(part, group, arrivals);
      } else if (kind.mixing == Mixing::flow) {
        deliver<Mixing::flow>(part, group, arrivals);
      } else {
        deliver<Mixing::average>(part, group, arrivals);
      }
    }
  }

  /// One part of the messages on one link.
  struct Delivery {
    const double* theirs;  ///< the sender's vector in slot 0, and the receiver's
    const double* mine;
    double* held;
    const double* weight;
    Arrivals arrivals;  ///< of this link
    size_t stride;
    size_t slot_size;
  };

  /// Takes in what has arrived of the ages from `oldest` down to `newest`. `kind` is push for what
  /// counts once, flow, or average for any other value.
  template <Mixing kind>
  static HWY_INLINE void take(const Delivery& link, size_t oldest, size_t newest) {
    for_each_row<lanes>(link.stride, [&](auto row, size_t i, LaneMask spread) HWY_ATTR {
      using Row = decltype(row);
      Row kept = Row::load(link.held + i);
      for (size_t age = oldest + 1; age-- > newest;) {
        const size_t at = link.arrivals.slot_of_age[age] * link.slot_size + i;
        Row value = Row::load(link.theirs + at);
        if constexpr (kind == Mixing::push) value = kept.plus_product(*link.weight, value);
        if constexpr (kind == Mixing::flow) value = value - Row::load(link.mine + at);
        kept.set(link.arrivals.arrived[age] * spread, value);
      }
      kept.store(link.held + i);
    });
  }

  template <Mixing kind>
  void deliver(size_t part, AgentRange group, Arrivals arrivals) {
    // Local copies, which the stores cannot alias, stay in registers.
    const size_t depth = depth_;
    const size_t stride = stride_;
    const size_t slot_size = slot_size_;
    const double* slots = slot(part, 0);
    const double* weights = tables_[part].link.data();
    double* held = held_[part].data();
    const std::uint32_t* first_link = graph_.first_link.data();
    const std::uint32_t* senders = graph_.sender.data();
    // For short vectors in a short ring, reading every slot costs less than the branch to skip one.
    constexpr size_t short_ring = 8;
    const bool skip_empty = stride > wide_lanes || depth > short_ring;
    for (size_t agent = group.first; agent < group.end(); ++agent) {
      for (size_t link = first_link[agent], end = first_link[agent + 1]; link < end; ++link) {
        const Delivery delivery{slots + senders[link] * stride,
                                slots + agent * stride,
                                held + (kind == Mixing::push ? agent : link) * stride,
                                weights + link,
                                arrivals,
                                stride,
                                slot_size};
        if (!skip_empty) take<kind>(delivery, depth - 1, 0);
        for (size_t age = depth; skip_empty && age-- > 0;) {
          if (arrivals.arrived[age] != 0) take<kind>(delivery, age, age);
        }
        arrivals.arrived += depth;
      }
    }
  }

  /// `kind` is push for what counts once, total, flow, or average for any other value.
  /// A total is a running sum, which must stay as it is when its sender falls silent.
  template <Mixing kind>
  void combine(size_t part, AgentRange group, const double* own, double* out) const {
    const size_t stride = stride_;
    const size_t exchanges = exchanges_;
    const double* weights = tables_[part].link.data();
    const double* held = held_[part].data();
    const LaneMask* heard =
        (silence_.empty() ? heard_ : unexpired_).data() + setup_.parts[part].exchange;
    const std::uint32_t* first_link = graph_.first_link.data();
    for (size_t agent = group.first; agent < group.end(); ++agent, own += stride, out += stride) {
      for_each_row<lanes>(stride, [&](auto row, size_t i, LaneMask spread) HWY_ATTR {
        using Row = decltype(row);
        const Row mine = Row::load(own + i);
        Row sum = kind == Mixing::total || kind == Mixing::flow ? Row(0) : mine;
        if constexpr (kind == Mixing::push) {
          sum = Row::load(held + agent * stride + i).plus_product(tables_[part].own[agent], mine);
        } else {
          for (size_t link = first_link[agent], end = first_link[agent + 1]; link < end; ++link) {
            const Row theirs = Row::load(held + link * stride + i);
            if constexpr (kind == Mixing::total) {
              sum = sum.plus_product(weights[link], theirs);
            } else {
              const Row pull = kind == Mixing::flow ? theirs : theirs - mine;
              sum.set(heard[link * exchanges] * spread, sum.plus_product(weights[link], pull));
            }
          }
        }
        sum.store(out + i);
      });
    }
  }

  size_t depth_;
  size_t exchanges_;
  AlignedVector<double> slots_;        ///< by part, round % depth and agent
  std::vector<LaneMask> sent_second_;  ///< by round % depth and agent
  AlignedVector<Round> due_;           ///< by link and round % depth
  std::vector<LaneMask> heard_;        ///< something has arrived, by link and exchange
  AlignedVector<Round> silence_;       ///< by link; empty when nothing expires
  std::vector<LaneMask> unexpired_;    ///< heard_ less the links that are gone in this round
  /// For each part: by link, or by agent for the mailbox of a part that counts once.
  std::vector<AlignedVector<double>> held_;
  std::vector<LaneMask> asleep_;
};

}  // namespace

std::unique_ptr<Channels> make_stale_channels(const ChannelSetup& setup) {
  if (setup.shape.lanes == 1) return std::make_unique<StaleChannels<1>>(setup);
  return std::make_unique<StaleChannels<wide_lanes>>(setup);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

/// Of the arrays of StaleChannels and its base.
double stale_channel_bytes(const BatchSize& size, double parts, double longest_delay) {
  constexpr double masks = 4;  // for an agent, and for a link
  const double depth = longest_delay + 1;
  const double held = parts * (size.vector_bytes() + sizeof(double)) + masks * sizeof(LaneMask);
  const double an_agent = held + depth * (parts * size.vector_bytes() + sizeof(LaneMask));
  const double a_link = held + (depth + 2) * size.counter_bytes();
  return size.agents * an_agent + size.links * a_link;
}

std::unique_ptr<Channels> make_stale_channels(const ChannelSetup& setup) {
  return EDAS_KERNEL(make_stale_channels)(setup);
}

}  // namespace edas
#endif
