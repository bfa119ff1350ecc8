// The wait policy: an agent finishes an exchange only with every neighbour's message of it. For one
// agent i in one trial, a round is:
//
//   send:     if i is awake, is not waiting, and its listeners keep up:
//               previous[i] = current[i];  current[i] = the algorithm's new message
//               sent[i] += 1;  i is waiting
//   --- barrier ---
//   transmit: for each link j -> i, and for each of j's two messages:
//               if the message is new, or j is awake and resend <= now <= due:
//                 due = min(due, now + a drawn delay, or never when it is lost)
//                 resend = now + timeout
//   receive:  on each link, i needs j's message number sent[i]. That is current[j] when
//             sent[j] = sent[i], previous[j] when j is ahead, and not made yet when j is behind.
//             if i is awake and waiting, and all that it needs is due by now:
//               the algorithm mixes them;  i is no longer waiting
//
// A sender is never more than one exchange ahead of a listener, so two messages are enough. The
// code does each of these steps for all the cells of a group, as one flat loop.
#include <numeric>

#include "base/kernels/targets.hpp"
#include "engine/network/channels.hpp"
#include "engine/network/stall.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/network/wait_channels.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/pulls-inl.hpp"
#include "engine/network/faulty_channels-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

using std::size_t;
using std::uint8_t;

/// What an agent tells its listeners in a round, in one byte for each cell. The count of its
/// messages stands at the top, modulo 4, so that a subtraction gives a sender's lead.
namespace status {
constexpr uint8_t fresh = 1;  ///< it sends a new message
constexpr uint8_t awake = 2;
constexpr uint8_t in_trial = 4;
constexpr uint8_t sent_second = 8;  ///< its current message is of the second exchange
constexpr uint8_t one_message = 64;
constexpr uint8_t count = 3 * one_message;
}  // namespace status

template <class Count>
class WaitChannels final : public FaultyChannels<Count> {
  using Base = FaultyChannels<Count>;
  using Base::agent_cells_, Base::graph_, Base::has_two_exchanges_, Base::lanes_, Base::link_cells_,
      Base::lost, Base::network_, Base::receiver_, Base::setup_, Base::slot_size_, Base::stride_;

 public:
  explicit WaitChannels(const ChannelSetup& setup)
      : Base(setup),
        slots_(setup.parts.size() * 2 * slot_size_),
        zeros_(stride_),
        iterations_(agent_cells_),
        finished_(agent_cells_),
        waiting_(agent_cells_),
        status_(agent_cells_),
        ready_(agent_cells_),
        lead_(link_cells_) {
    for (const MessagePart& part : setup.parts) tables_.emplace_back(graph_, part.mixing);
    for (AlignedVector<Count>& timer : timers_) timer.resize(link_cells_);
    if (graph_.directed) list_listeners();
  }

  bool overlaps_rounds() const override { return false; }

  Attendance open_send(AgentRange group, Round round, Scratch& scratch) override {
    const size_t cells = group.count * lanes_;
    const Flag* awake = this->wake(group, round, scratch);
    Flag* HWY_RESTRICT fresh = scratch.take<Flag>(cells);
    Flag* HWY_RESTRICT waiting = &waiting_[group.first * lanes_];
    for (size_t i = 0; i < cells; ++i) fresh[i] = awake[i] > waiting[i];
    if (graph_.directed) hold_back_for_listeners(group, fresh);
    for (size_t i = 0; i < cells; ++i) waiting[i] |= fresh[i];
    post_status(group, awake, fresh);
    for (size_t part = 0; part < tables_.size(); ++part) keep_previous(part, group, fresh);
    return attendance(fresh, group, scratch);
  }

  double* outbox(int part, AgentRange group, Round /*round*/) override {
    return slots_.data() + 2 * part * slot_size_ + group.first * stride_;
  }

  Attendance open_receive(AgentRange group, Round round, Scratch& scratch) override {
    const AgentRange links = this->links_into(group);
    const uint8_t* senders = this->of_ends(graph_.sender, status_.data(), links, scratch);
    transmit(group, links, senders, round, scratch);
    find_ready(group, links, senders, scratch);
    return attendance(&ready_[group.first * lanes_], group, scratch);
  }

  void mix(int part, AgentRange group, Round /*round*/, double* out) override {
    if (lanes_ == 1) {
      with_cell_form(setup_.shape, [&](auto form) HWY_ATTR { mix_ready<form>(part, group, out); });
    } else {
      mix_all_lanes(part, group, out);
    }
  }

  void close_receive(AgentRange group, Round /*round*/) override {
    const size_t first = group.first * lanes_;
    const size_t cells = group.count * lanes_;
    const Flag* ready = &ready_[first];
    Flag* HWY_RESTRICT waiting = &waiting_[first];
    uint8_t* HWY_RESTRICT finished = &finished_[first];
    Round* HWY_RESTRICT iterations = &iterations_[first];
    const Flag* in_trial = this->in_trial_.data();
    const uint8_t half_done = has_two_exchanges_ ? 1 : 0;
    for (size_t i = 0; i < cells; ++i) {
      waiting[i] ^= ready[i];
      finished[i] = static_cast<uint8_t>(finished[i] + ready[i]);
      iterations[i] += ready[i] & ~(finished[i] & half_done);
    }
    this->tally(group, Base::iterations_done, cells, [=](size_t i) HWY_ATTR {
      return ready[i] & in_trial[i] & ~(finished[i] & half_done);
    });
  }

  std::string stall(Round rounds) const override {
    for (size_t lane = 0; lane < setup_.trials; ++lane) {
      std::string text = describe_stall(graph_, network_, rounds, [&](size_t agent, size_t link) {
        return missing_message(agent * lanes_ + lane, link * lanes_ + lane);
      });
      if (!text.empty()) return text;
    }
    return {};
  }

  std::span<const Round> lane_iterations() const override { return iterations_; }

  /// A snapshot has whole counts of messages, and timers as rounds since the start.
  void transfer(Snapshot& snapshot, Round round) override {
    const size_t agents = graph_.agents();
    const Round exchanges = has_two_exchanges_ ? 2 : 1;
    std::vector<Flag> awake(agent_cells_), fresh(agent_cells_), second(agent_cells_),
        sent_second(agent_cells_);
    std::vector<Round> sent(agent_cells_);
    for (size_t i = 0; i < agent_cells_; ++i) {
      awake[i] = (status_[i] & status::awake) != 0;
      fresh[i] = (status_[i] & status::fresh) != 0;
      sent_second[i] = (status_[i] & status::sent_second) != 0;
      second[i] = static_cast<Flag>(finished_[i] % exchanges);
      sent[i] = iterations_[i] * exchanges + second[i] + waiting_[i];
    }
    this->transfer_common(snapshot, awake.data(), second.data());
    for (size_t part = 0; part < tables_.size(); ++part) {
      snapshot.vectors("message", &slots_[2 * part * slot_size_], agents);
      snapshot.vectors("previous message", &slots_[(2 * part + 1) * slot_size_], agents);
    }
    snapshot.rounds("sent", sent.data(), agents, lanes_);
    snapshot.rounds("iterations", iterations_.data(), agents, lanes_);
    for (size_t timer = 0; timer < timers && link_cells_ > 0; ++timer)
      transfer_timer(snapshot, timer, round);
    snapshot.flags("waiting", waiting_.data(), agents);
    snapshot.flags("sends anew", fresh.data(), agents);
    snapshot.flags("sent second", sent_second.data(), agents);
    if (!snapshot.loading()) return;
    for (size_t i = 0; i < agent_cells_; ++i)
      finished_[i] = static_cast<uint8_t>(sent[i] - waiting_[i]);
    for (size_t first = 0; first < agents; first += setup_.group_size) {
      post_status({first, std::min(setup_.group_size, agents - first)}, &awake[first * lanes_],
                  &fresh[first * lanes_]);
    }
  }

 private:
  /// Each counts down to 0, in every round. A message is resent at 0. It is due when its timer is
  /// 1, and acknowledged from the round after. One that is lost stays at `lost`.
  enum Timer : size_t { current_due, current_resend, previous_due, previous_resend, timers };

  Attendance attendance(const Flag* acting, AgentRange group, Scratch& scratch) const {
    const size_t first = group.first * lanes_;
    Attendance who{.acting = this->masks_of(acting, group, scratch),
                   .iterations = &iterations_[first]};
    if (!has_two_exchanges_) return who;
    Flag* second = scratch.take<Flag>(group.count * lanes_);
    for (size_t i = 0; i < group.count * lanes_; ++i) second[i] = finished_[first + i] % 2;
    who.second_exchange = this->masks_of(second, group, scratch);
    return who;
  }

  void post_status(AgentRange group, const Flag* awake, const Flag* fresh) {
    const size_t first = group.first * lanes_;
    const uint8_t* finished = &finished_[first];
    const Flag* waiting = &waiting_[first];
    const Flag* in_trial = this->in_trial_.data();
    uint8_t* HWY_RESTRICT posted = &status_[first];
    const uint8_t second = has_two_exchanges_ ? status::sent_second : 0;
    for (size_t i = 0, cells = group.count * lanes_; i < cells; ++i) {
      const auto sent = static_cast<uint8_t>(finished[i] + waiting[i]);
      posted[i] = static_cast<uint8_t>(fresh[i] * status::fresh | awake[i] * status::awake |
                                       in_trial[i] * status::in_trial |
                                       (sent % 2 == 0 ? second : 0) | sent * status::one_message);
    }
  }

  void keep_previous(size_t part, AgentRange group, const Flag* fresh) {
    const size_t stride = stride_;
    const double* current = outbox(static_cast<int>(part), group, 0);
    double* previous = outbox(static_cast<int>(part), group, 0) + slot_size_;
    if (stride == 1) {
      for_each_equal(fresh, group.count, 1, [=](size_t a) HWY_ATTR { previous[a] = current[a]; });
    } else if (lanes_ == 1) {
      for_each_equal(fresh, group.count, 1, [=](size_t a) HWY_ATTR {
        std::copy_n(current + a * stride, stride, previous + a * stride);
      });
    } else {
      for (size_t a = 0; a < group.count; ++a) {
        for (size_t row = a * stride; row < (a + 1) * stride; row += wide_lanes) {
          for (size_t lane = 0; lane < wide_lanes; lane += doubles_at_once) {
            const size_t i = row + lane;
            hn::Store(choose_where(widen(fresh + a * wide_lanes + lane), 0,
                                   hn::Load(doubles, previous + i), hn::Load(doubles, current + i)),
                      doubles, previous + i);
          }
        }
      }
    }
  }

  /// Sends the new and the overdue messages on the links into a group.
  void transmit(AgentRange group, AgentRange links, const uint8_t* senders, Round round,
                Scratch& scratch) {
    const size_t first = links.first * lanes_;
    const size_t cells = links.count * lanes_;
    const Count* delays = this->draw_delays(links, round, scratch);
    Count* sent = scratch.take<Count>(cells);
    run_timers(first, cells, senders, delays, sent);
    // Where both messages go out in one round, the previous one needs a fate of its own.
    for_each_equal(sent, cells, current_sent | previous_sent, [&](size_t i) HWY_ATTR {
      const Count delay = this->second_delay(first + i, round);
      Count& due = timers_[previous_due][first + i];
      if (delay < due) due = static_cast<Count>(delay + 1);
    });
    const auto tally = [&](typename Base::Tally which, const auto& counted) HWY_ATTR {
      this->tally(group, which, cells, [=](size_t i) HWY_ATTR {
        const auto messages =
            static_cast<uint8_t>(counted(i) & -(senders[i] / status::in_trial % 2));
        return static_cast<uint8_t>(messages - messages / previous_sent);
      });
    };
    tally(Base::messages_sent, [=](size_t i) HWY_ATTR { return sent[i]; });
    if (!has_two_exchanges_) return;
    tally(Base::second_messages_sent, [=](size_t i) HWY_ATTR {
      return sent[i] & (previous_sent - senders[i] / status::sent_second % 2);
    });
  }

  static constexpr uint8_t current_sent = 1;
  static constexpr uint8_t previous_sent = 2;

  void run_timers(size_t first, size_t cells, const uint8_t* senders, const Count* delays,
                  Count* sent) {
    std::array<Count*, timers> places{};
    for (size_t timer = 0; timer < timers; ++timer) places[timer] = timers_[timer].data() + first;
    const auto timeout = static_cast<Count>(network_.timeout());
    for_each_vector<Count>(cells, [=](auto d, size_t i) HWY_ATTR {
      using hn::And, hn::AndNot, hn::Eq, hn::IfThenElse, hn::Min, hn::Or, hn::Set;
      const auto zero = hn::Zero(d);
      const auto one_unless = [&](auto mask)
                                  HWY_ATTR { return hn::IfThenZeroElse(mask, Set(d, 1)); };
      const auto counted_down = [&](Timer timer) HWY_ATTR {
        const auto left = hn::LoadU(d, places[timer] + i);
        return hn::Sub(left, one_unless(Or(Eq(left, zero), Eq(left, Set(d, lost)))));
      };
      const auto fresh = hn::TestBit(load_bytes(d, senders + i), Set(d, status::fresh));
      const auto awake = hn::TestBit(load_bytes(d, senders + i), Set(d, status::awake));
      const auto due = counted_down(current_due);
      const auto resend = counted_down(current_resend);
      // A new message makes the current one the previous.
      const auto old_due = IfThenElse(fresh, due, counted_down(previous_due));
      const auto old_resend = IfThenElse(fresh, resend, counted_down(previous_resend));

      const auto sends = Or(fresh, AndNot(Eq(due, zero), And(awake, Eq(resend, zero))));
      const auto sends_old = AndNot(Eq(old_due, zero), And(awake, Eq(old_resend, zero)));
      const auto delay = hn::LoadU(d, delays + i);
      const auto arrives = hn::Add(delay, one_unless(Eq(delay, Set(d, lost))));
      const auto store = [&](auto values, Count* to) HWY_ATTR { hn::StoreU(values, d, to + i); };
      store(IfThenElse(fresh, arrives, IfThenElse(sends, Min(due, arrives), due)),
            places[current_due]);
      store(IfThenElse(sends, Set(d, timeout), resend), places[current_resend]);
      store(IfThenElse(AndNot(sends, sends_old), Min(old_due, arrives), old_due),
            places[previous_due]);
      store(IfThenElse(sends_old, Set(d, timeout), old_resend), places[previous_resend]);
      store(Or(hn::IfThenElseZero(sends, Set(d, current_sent)),
               hn::IfThenElseZero(sends_old, Set(d, previous_sent))),
            sent);
    });
  }

  /// An agent is ready when it is awake and holds the message that matches its own on every link.
  void find_ready(AgentRange group, AgentRange links, const uint8_t* senders, Scratch& scratch) {
    const size_t cells = links.count * lanes_;
    const uint8_t* receivers = this->of_ends(receiver_, status_.data(), links, scratch);
    uint8_t* HWY_RESTRICT leads = lead_.data() + links.first * lanes_;
    const Count* dues = timers_[current_due].data() + links.first * lanes_;
    const Count* old_dues = timers_[previous_due].data() + links.first * lanes_;
    Flag* HWY_RESTRICT arrived = scratch.take<Flag>(cells);
    for (size_t i = 0; i < cells; ++i)
      leads[i] =
          static_cast<uint8_t>((senders[i] & status::count) - (receivers[i] & status::count));
    for (size_t i = 0; i < cells; ++i) {
      const Count due = dues[i];
      const Count old_due = old_dues[i];
      const Count needed = leads[i] == 0 ? due : leads[i] == status::one_message ? old_due : lost;
      arrived[i] = needed <= 1;
    }

    Flag* HWY_RESTRICT ready = &ready_[group.first * lanes_];
    const Flag* waiting = &waiting_[group.first * lanes_];
    const uint8_t* own = &status_[group.first * lanes_];
    for (size_t i = 0, own_cells = group.count * lanes_; i < own_cells; ++i)
      ready[i] = waiting[i] & ((own[i] & status::awake) != 0);
    const std::uint32_t* receiver = receiver_.data() + links.first;
    with_lanes(lanes_, [=](auto lanes) HWY_ATTR {
      const hn::CappedTag<Flag, lanes> d;
      for (size_t l = 0; l < links.count; ++l) {
        Flag* of_agent = ready + (receiver[l] - group.first) * lanes;
        if constexpr (lanes == 1) {
          *of_agent &= arrived[l];
        } else {
          for (size_t i = 0; i < lanes; i += hn::MaxLanes(d))
            hn::StoreU(hn::And(hn::LoadU(d, of_agent + i), hn::LoadU(d, arrived + l * lanes + i)),
                       d, of_agent + i);
        }
      }
    });
  }

  /// For one trial, where those that are not ready can be skipped.
  template <CellForm form>
  void mix_ready(size_t part, AgentRange group, double* out) const {
    const MixingTable& table = tables_[part];
    const double* weights = table.links();
    const double* current = slots_.data() + 2 * part * slot_size_;
    for_each_equal(&ready_[group.first], group.count, 1, [&](size_t a) HWY_ATTR {
      const size_t agent = group.first + a;
      const double* own = current + agent * stride_;
      const double* base = table.by_differences() ? own : zeros_.data();
      const auto pull_of = [&](size_t link) HWY_ATTR {
        const size_t slot = lead_[link] / status::one_message * slot_size_;
        return Pull{current + slot + graph_.sender[link] * stride_, base, weights[link]};
      };
      add_pulls<form>(setup_.shape, table.own(agent), own, graph_.first_link[agent],
                      graph_.first_link[agent + 1], pull_of, out + a * stride_);
    });
  }

  void mix_all_lanes(size_t part, AgentRange group, double* HWY_RESTRICT out) const {
    constexpr size_t vectors = wide_lanes / doubles_at_once;
    const MixingTable& table = tables_[part];
    const double* weights = table.links();
    const double* current = slots_.data() + 2 * part * slot_size_;
    for (size_t agent = group.first; agent < group.end(); ++agent) {
      for (size_t row = 0; row < stride_; row += wide_lanes, out += wide_lanes) {
        const double* own = current + agent * stride_ + row;
        const double* base = table.by_differences() ? own : zeros_.data();
        Doubles sums[vectors];
        for (size_t v = 0; v < vectors; ++v)
          sums[v] = hn::Mul(hn::Set(doubles, table.own(agent)),
                            hn::Load(doubles, own + v * doubles_at_once));
        for (size_t link = graph_.first_link[agent]; link < graph_.first_link[agent + 1]; ++link) {
          const double* theirs = current + graph_.sender[link] * stride_ + row;
          for (size_t v = 0, i = 0; v < vectors; ++v, i += doubles_at_once) {
            const Doubles value =
                choose_where(widen(&lead_[link * wide_lanes + i]), 0, hn::Load(doubles, theirs + i),
                             hn::Load(doubles, theirs + slot_size_ + i));
            sums[v] = hn::MulAdd(hn::Set(doubles, weights[link]),
                                 hn::Sub(value, hn::Load(doubles, base + i)), sums[v]);
          }
        }
        for (size_t v = 0; v < vectors; ++v) hn::Store(sums[v], doubles, out + v * doubles_at_once);
      }
    }
  }

  std::optional<Round> missing_message(size_t agent_cell, size_t link_cell) const {
    const uint8_t lead = lead_[link_cell];
    const bool is_made = lead == 0 || lead == status::one_message;
    const bool is_coming =
        is_made && timers_[lead == 0 ? current_due : previous_due][link_cell] != lost;
    return waiting_[agent_cell] == 0 || is_coming ? std::nullopt
                                                  : std::optional(iterations_[agent_cell]);
  }

  void transfer_timer(Snapshot& snapshot, size_t timer, Round round) {
    constexpr std::array names{"due", "resend", "previous due", "previous resend"};
    // The timers last ran in the round before this one.
    const std::int64_t at_zero = round - (timer == current_due || timer == previous_due ? 2 : 1);
    std::vector<Round> moments(link_cells_);
    for (size_t i = 0; i < link_cells_; ++i) {
      const Count left = timers_[timer][i];
      moments[i] =
          left == lost ? never : static_cast<Round>(std::min<std::int64_t>(at_zero + left, never));
    }
    snapshot.rounds(names[timer], moments.data(), graph_.links(), lanes_);
    for (size_t i = 0; i < link_cells_ && snapshot.loading(); ++i) {
      timers_[timer][i] =
          moments[i] == never
              ? lost
              : static_cast<Count>(std::clamp<std::int64_t>(moments[i] - at_zero, 0, lost));
    }
  }

  void list_listeners() {
    first_listener_ = out_degrees(graph_);
    first_listener_.push_back(0);
    std::partial_sum(first_listener_.begin(), first_listener_.end(), first_listener_.begin());
    listeners_.resize(graph_.links());
    for (std::uint32_t agent = 0; agent < graph_.agents(); ++agent) {
      for (size_t link = graph_.first_link[agent]; link < graph_.first_link[agent + 1]; ++link) {
        listeners_[--first_listener_[graph_.sender[link]]] = agent;
      }
    }
  }

  /// A new message replaces the one before last, so every listener must have used that. On an
  /// undirected graph waiting for their messages sees to it.
  void hold_back_for_listeners(AgentRange group, Flag* HWY_RESTRICT fresh) const {
    with_lanes(lanes_, [&](auto lanes) HWY_ATTR {
      for (size_t agent = group.first; agent < group.end(); ++agent, fresh += lanes) {
        const uint8_t* mine = &finished_[agent * lanes];
        for (size_t i = first_listener_[agent]; i < first_listener_[agent + 1]; ++i) {
          const uint8_t* theirs = &finished_[listeners_[i] * lanes];
          for (size_t lane = 0; lane < lanes; ++lane)
            fresh[lane] &= static_cast<std::int8_t>(mine[lane] - theirs[lane]) < 2;
        }
      }
    });
  }

  std::vector<MixingTable> tables_;
  AlignedVector<double> slots_;  ///< for each part, the current and the previous messages
  AlignedVector<double> zeros_;
  // By the cells of the agents.
  AlignedVector<Round> iterations_;
  AlignedVector<uint8_t> finished_;  ///< exchanges, modulo 256
  AlignedVector<Flag> waiting_;      ///< has sent, and not yet combined
  AlignedVector<uint8_t> status_;
  AlignedVector<Flag> ready_;  ///< combines in this round
  // By the cells of the links.
  std::array<AlignedVector<Count>, timers> timers_;
  AlignedVector<uint8_t> lead_;  ///< of the sender over the receiver, in status::one_message
  std::vector<std::uint32_t> first_listener_;
  std::vector<std::uint32_t> listeners_;
};

}  // namespace

std::unique_ptr<Channels> make_wait_channels(const ChannelSetup& setup) {
  if (std::max<Instant>(setup.network.max_delay(), setup.network.timeout()) <=
      most_rounds_in_a_byte)
    return std::make_unique<WaitChannels<uint8_t>>(setup);
  return std::make_unique<WaitChannels<std::uint32_t>>(setup);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

/// Of the arrays of WaitChannels and its base, with timers of four bytes, and while they are saved.
double wait_channel_bytes(const BatchSize& size, double parts) {
  constexpr double counters_per_agent = 4;
  constexpr double counters_per_link = 5;
  const double an_agent = parts * (2 * size.vector_bytes() + sizeof(double)) +
                          counters_per_agent * size.counter_bytes();
  const double a_link =
      parts * sizeof(double) + counters_per_link * size.counter_bytes() + 2 * sizeof(std::uint32_t);
  return size.agents * an_agent + size.links * a_link;
}

std::unique_ptr<Channels> make_wait_channels(const ChannelSetup& setup) {
  return EDAS_KERNEL(make_wait_channels)(setup);
}

}  // namespace edas
#endif
