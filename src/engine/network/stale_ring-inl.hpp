// The numbers of the stale policy: each agent's ring of recent messages, what is held from older
// ones, and the mailboxes of shares. stale_channels.cpp has the protocol, which says how old a
// message each cell of each link is to use.
//
// Highway's include guard: the file is read once per instruction set.
#if defined(EDAS_NETWORK_STALE_RING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EDAS_NETWORK_STALE_RING_INL
#undef EDAS_NETWORK_STALE_RING_INL
#else
#define EDAS_NETWORK_STALE_RING_INL
#endif

#include "base/kernels/pulls-inl.hpp"
#include "engine/mixing/mixing_rule.hpp"
#include "engine/network/channels.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

/// An age below held() is that of a message in the ring.
template <class Count>
class StaleRing {
  using size_t = std::size_t;

 public:
  StaleRing(const ChannelSetup& setup, size_t slot_size,
            const std::vector<std::uint32_t>& receivers)
      : graph_(setup.graph),
        receivers_(receivers),
        shape_(setup.shape),
        slot_size_(slot_size),
        youngest_(static_cast<size_t>(setup.network.min_delay())),
        blends_(sizeof(Count) == 1 && shape_.lanes == wide_lanes &&
                static_cast<size_t>(setup.network.max_delay()) - youngest_ < most_blended_ages),
        // Cell by cell, a slot more spares most of the copies.
        held_age_(static_cast<Count>(setup.network.max_delay() + (blends_ ? 1 : 2))),
        slots_(held_age_ + size_t{1}),
        zeros_(shape_.stride) {
    for (const MessagePart& part : setup.parts) {
      const size_t holders = counts_once(part.mixing) ? graph_.agents() : graph_.links();
      // An increment that is lost must not take the agent's own term with it.
      parts_.push_back({part.mixing,
                        MixingTable(graph_, part.mixing, part.mixing == Mixing::increments),
                        AlignedVector<double>(slots_ * slot_size_),
                        AlignedVector<double>(holders * shape_.stride)});
    }
  }

  Count held() const { return held_age_; }
  Count unheard() const { return static_cast<Count>(held_age_ + 1); }

  double* outbox(size_t part, AgentRange group, Round round) {
    return parts_[part].ring.data() + round % slots_ * slot_size_ + group.first * shape_.stride;
  }

  /// `ages` has one for each cell of the graph's links. It returns whether it has also done the
  /// work of `retire`, for all ages.
  bool mix(size_t index, AgentRange group, Round round, const Count* ages, double* out) {
    Part& part = parts_[index];
    if (counts_once(part.mixing)) {
      mix_mailboxes(part, group, outbox(index, group, round), out);
      return false;
    }
    const auto mix_as = [&](auto is_flow) HWY_ATTR {
      if constexpr (sizeof(Count) == 1) {
        if (blends_) return mix_all_lanes<is_flow>(part, group, round, ages, out);
      }
      with_lanes(shape_.lanes, [&](auto lanes) HWY_ATTR {
        with_cell_form(shape_, [&](auto form) HWY_ATTR {
          mix_cells<is_flow, lanes, form>(part, group, round, ages, out);
        });
      });
    };
    part.mixing == Mixing::flow ? mix_as(std::true_type()) : mix_as(std::false_type());
    return blends_;
  }

  /// Copies out of the ring what the links use at this age.
  void retire(size_t index, AgentRange links, Round round, const Count* ages, Count age) {
    Part& part = parts_[index];
    const size_t stride = shape_.stride;
    const double* slot = part.ring.data() + View(*this, round).slot_of(age);
    const auto base_of = [&](size_t link) HWY_ATTR {
      return part.mixing == Mixing::flow ? slot + receivers_[link] * stride : zeros_.data();
    };
    with_lanes(shape_.lanes, [&](auto lanes) HWY_ATTR {
      for_each_equal(ages + links.first * lanes, links.count * lanes, age,
                     [&](size_t cell) HWY_ATTR {
                       const size_t link = links.first + cell / lanes;
                       const double* theirs = slot + graph_.sender[link] * stride;
                       const double* base = base_of(link);
                       double* HWY_RESTRICT held = part.held.data() + link * stride;
                       for (size_t i = cell % lanes; i < stride; i += lanes)
                         held[i] = theirs[i] - base[i];
                     });
    });
  }

  /// Puts into the mailboxes the messages of these ages, which the cells `first + places[n]` bring.
  void add_shares(size_t index, Round round, size_t first, std::span<const std::uint32_t> places,
                  const Count* ages) {
    Part& part = parts_[index];
    const View view(*this, round);
    const size_t stride = shape_.stride;
    const double* weights = part.table.links();
    with_lanes(shape_.lanes, [&](auto lanes) HWY_ATTR {
      with_cell_form(shape_, [&](auto form) HWY_ATTR {
        for (size_t n = 0; n < places.size(); ++n) {
          const size_t link = (first + places[n]) / lanes;
          const size_t lane = places[n] % lanes;
          const Pull share{
              part.ring.data() + view.slot_of(ages[n]) + graph_.sender[link] * stride + lane,
              zeros_.data(), weights[link]};
          double* mailbox = part.held.data() + receivers_[link] * stride + lane;
          add_pulls<form>(
              shape_, 1, mailbox, 0, 1, [&](size_t) HWY_ATTR { return share; }, mailbox);
        }
      });
    });
  }

  /// Those of the group's cells for which `is_used(cell)` holds.
  template <class IsUsed>
  void empty_mailboxes(size_t index, AgentRange group, const IsUsed& is_used) {
    const size_t stride = shape_.stride;
    double* HWY_RESTRICT mailbox = parts_[index].held.data() + group.first * stride;
    with_lanes(shape_.lanes, [&](auto lanes) HWY_ATTR {
      for (size_t a = 0; a < group.count; ++a, mailbox += stride) {
        std::array<std::uint64_t, lanes> kept{};
        for (size_t lane = 0; lane < lanes; ++lane)
          kept[lane] = is_used(a * lanes + lane) - std::uint64_t{1};
        for (size_t row = 0; row < stride; row += lanes) {
          for (size_t lane = 0; lane < lanes; ++lane)
            mailbox[row + lane] = std::bit_cast<double>(
                std::bit_cast<std::uint64_t>(mailbox[row + lane]) & kept[lane]);
        }
      }
    });
  }

  void transfer_messages(Snapshot& snapshot, Round round, size_t age) {
    for (Part& part : parts_)
      snapshot.vectors("message", &part.ring[View(*this, round).slot_of(age)], graph_.agents());
  }
  void transfer_held(Snapshot& snapshot) {
    for (Part& part : parts_)
      snapshot.vectors("held", part.held.data(), part.held.size() / shape_.stride);
  }

 private:
  /// Up to so many slots, reading them all for 16 lanes is quicker than finding each lane's own.
  static constexpr size_t most_blended_ages = 2 * doubles_at_once;

  struct Part {
    Mixing mixing;
    MixingTable table;
    AlignedVector<double> ring;  ///< by round % slots_, and agent
    AlignedVector<double>
        held;  ///< by link; or by agent, as the mailbox of a part that counts once
  };

  /// The ring as it stands in one round.
  struct View {
    View(const StaleRing& ring, Round round)
        : now(round % ring.slots_), slots(ring.slots_), slot_size(ring.slot_size_) {}
    size_t slot_of(size_t age) const {
      return (now - age + (slots & -size_t{now < age})) * slot_size;
    }
    size_t now, slots, slot_size;
  };

  void mix_mailboxes(const Part& part, AgentRange group, const double* own, double* out) const {
    const double* mailbox = part.held.data() + group.first * shape_.stride;
    const auto add = [&](auto d, size_t i, double weight) HWY_ATTR {
      hn::StoreU(hn::MulAdd(hn::Set(d, weight), hn::LoadU(d, own + i), hn::LoadU(d, mailbox + i)),
                 d, out + i);
    };
    for (size_t agent = group.first, i = 0; agent < group.end(); ++agent) {
      const size_t end = i + shape_.stride;
      for (; i + doubles_at_once <= end; i += doubles_at_once)
        add(doubles, i, part.table.own(agent));
      for (; i < end; ++i) add(hn::CappedTag<double, 1>(), i, part.table.own(agent));
    }
  }

  template <bool is_flow, size_t lanes, CellForm form>
  void mix_cells(const Part& part, AgentRange group, Round round, const Count* ages,
                 double* HWY_RESTRICT out) const {
    // Local copies, which the stores cannot alias, stay in registers.
    const View view(*this, round);
    const size_t stride = form == CellForm::one_number ? lanes : shape_.stride;
    const size_t held_age = held_age_;
    const double* ring = part.ring.data();
    const double* held = part.held.data();
    const double* zeros = zeros_.data();
    const double* weights = part.table.links();
    const std::uint32_t* senders = graph_.sender.data();
    const std::uint32_t* first_link = graph_.first_link.data();
    const bool by_differences = part.table.by_differences();
    const double own_weight = part.table.own(0);
    for (size_t agent = group.first; agent < group.end(); ++agent, out += stride) {
      for (size_t lane = 0; lane < lanes; ++lane) {
        const double* mine = ring + agent * stride + lane;
        const double* own = mine + view.slot_of(0);
        const double* base = by_differences && !is_flow ? own : zeros;
        const auto pull_of = [&](size_t link) HWY_ATTR {
          const size_t age = ages[link * lanes + lane];
          if (age >= held_age) [[unlikely]]
            return Pull{age == held_age ? held + link * stride + lane : base, base, weights[link]};
          const size_t slot = view.slot_of(age);
          return Pull{ring + slot + senders[link] * stride + lane, is_flow ? mine + slot : base,
                      weights[link]};
        };
        add_pulls<form>(shape_, own_weight, own, first_link[agent], first_link[agent + 1], pull_of,
                        out + lane);
      }
    }
  }

  /// It has each link's newest value in a register, and so holds that at once.
  template <bool is_flow>
  void mix_all_lanes(Part& part, AgentRange group, Round round, const Count* ages,
                     double* HWY_RESTRICT out) const {
    constexpr size_t vectors = wide_lanes / doubles_at_once;
    const View view(*this, round);
    const size_t stride = shape_.stride;
    const size_t youngest = youngest_;
    const size_t blended = held_age_ - youngest;
    const Count unheard_age = unheard();
    const double* slots[most_blended_ages];
    for (size_t n = 0; n < blended; ++n) slots[n] = part.ring.data() + view.slot_of(youngest + n);
    const double* newest = part.ring.data() + view.slot_of(0);
    const double* weights = part.table.links();
    const std::uint32_t* senders = graph_.sender.data();
    const std::uint32_t* first_link = graph_.first_link.data();
    double* HWY_RESTRICT all_held = part.held.data();
    const Doubles own_weight = hn::Set(doubles, part.table.own(0));
    const bool by_differences = part.table.by_differences() && !is_flow;
    const double* zeros = zeros_.data();
    for (size_t agent = group.first; agent < group.end(); ++agent) {
      for (size_t row = 0; row < stride; row += wide_lanes, out += wide_lanes) {
        const size_t mine = agent * stride + row;
        const double* base = by_differences ? newest + mine : zeros;
        Doubles sums[vectors];
        for (size_t v = 0; v < vectors; ++v)
          sums[v] = hn::Mul(own_weight, hn::Load(doubles, newest + mine + v * doubles_at_once));
        for (size_t link = first_link[agent]; link < first_link[agent + 1]; ++link) {
          const size_t theirs = senders[link] * stride + row;
          double* held = all_held + link * stride + row;
          decltype(widen(ages)) lane_ages[vectors];
          Doubles values[vectors];
          for (size_t v = 0, i = 0; v < vectors; ++v, i += doubles_at_once) {
            lane_ages[v] = widen(ages + link * wide_lanes + i);
            values[v] = hn::Load(doubles, held + i);
          }
          for (size_t n = 0; n < blended; ++n) {
            for (size_t v = 0, i = 0; v < vectors; ++v, i += doubles_at_once) {
              Doubles value = hn::Load(doubles, slots[n] + theirs + i);
              if (is_flow) value = hn::Sub(value, hn::Load(doubles, slots[n] + mine + i));
              values[v] = choose_where(lane_ages[v], static_cast<std::int64_t>(youngest + n), value,
                                       values[v]);
            }
          }
          for (size_t v = 0, i = 0; v < vectors; ++v, i += doubles_at_once) {
            hn::Store(values[v], doubles, held + i);
            const Doubles pull =
                is_flow ? values[v] : hn::Sub(values[v], hn::Load(doubles, base + i));
            sums[v] = hn::MulAdd(hn::Set(doubles, weights[link]),
                                 choose_where(lane_ages[v], unheard_age, hn::Zero(doubles), pull),
                                 sums[v]);
          }
        }
        for (size_t v = 0; v < vectors; ++v) hn::Store(sums[v], doubles, out + v * doubles_at_once);
      }
    }
  }

  const Graph& graph_;
  const std::vector<std::uint32_t>& receivers_;
  Shape shape_;
  size_t slot_size_;
  size_t youngest_;  ///< the least age that a message can have
  bool blends_;
  Count held_age_;
  size_t slots_;
  AlignedVector<double> zeros_;
  std::vector<Part> parts_;
};

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
