// What the two policies share: who is awake, what becomes of a message, and the counts.
//
// Highway's include guard: the file is read once per instruction set.
#if defined(EDAS_NETWORK_FAULTY_CHANNELS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EDAS_NETWORK_FAULTY_CHANNELS_INL
#undef EDAS_NETWORK_FAULTY_CHANNELS_INL
#else
#define EDAS_NETWORK_FAULTY_CHANNELS_INL
#endif

#include <algorithm>
#include <cstring>
#include <limits>
#include <span>

#include "base/kernels/cells-inl.hpp"
#include "base/kernels/draws.hpp"
#include "engine/mixing/mixing_rule.hpp"
#include "engine/network/channels.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

/// 0 or 1, for one cell. base/kernels/cells-inl.hpp says what cells are.
using Flag = std::uint8_t;

/// Every trial has its own faults, so the protocols keep their state by cell. A link's state
/// belongs to its receiver, which can draw a message's fate as well as the sender could: draws are
/// addressed.
///
/// `Count` holds a number of rounds from now. It is a byte wherever the delays allow, since a
/// register then holds four times the cells.
template <class Count>
class FaultyChannels : public Channels {
 public:
  Traffic traffic(Round /*completed_rounds*/) const final {
    const Totals totals = totals_of_groups();
    return {static_cast<double>(totals[iterations_done]) / static_cast<double>(graph_.agents()),
            {static_cast<double>(totals[messages_sent] - totals[second_messages_sent]),
             static_cast<double>(totals[second_messages_sent])}};
  }

 protected:
  using size_t = std::size_t;
  /// The delay of a message that never arrives.
  static constexpr Count lost = std::numeric_limits<Count>::max();
  enum Tally : size_t { iterations_done, messages_sent, second_messages_sent, tallies };

  explicit FaultyChannels(const ChannelSetup& setup)
      : setup_(setup),
        graph_(setup.graph),
        network_(setup.network),
        lanes_(setup.shape.lanes),
        stride_(setup.shape.stride),
        slot_size_(setup.shape.numbers(graph_.agents()) + pack_size),
        agent_cells_(graph_.agents() * lanes_),
        link_cells_(graph_.links() * lanes_),
        has_two_exchanges_(exchanges_of(setup.parts) == 2),
        receiver_(graph_.links()),
        in_trial_(setup.group_size * lanes_),
        fate_key_(derive_key(setup.seed, purpose::message_fate)),
        burst_key_(derive_key(setup.seed, purpose::burst)),
        activity_key_(derive_key(setup.seed, purpose::activity)),
        in_burst_(network_.has_bursts() ? link_cells_ : 0),
        tallies_(tallies * divide_up(graph_.agents(), setup.group_size)) {
    for (std::uint32_t agent = 0; agent < graph_.agents(); ++agent) {
      std::fill(receiver_.begin() + graph_.first_link[agent],
                receiver_.begin() + graph_.first_link[agent + 1], agent);
    }
    for (size_t cell = 0; cell < in_trial_.size(); ++cell)
      in_trial_[cell] = cell % lanes_ < setup.trials ? 1 : 0;
  }

  /// The links that lead to a group.
  AgentRange links_into(AgentRange group) const {
    const size_t first = graph_.first_link[group.first];
    return {first, graph_.first_link[group.end()] - first};
  }

  /// Whether each cell of the group is awake in this round.
  const Flag* wake(AgentRange group, Round round, Scratch& scratch) const {
    Flag* HWY_RESTRICT awake = scratch.take<Flag>(group.count * lanes_);
    const std::uint32_t* words =
        network_.has_random_sleep() ? draw(activity_key_, round, group, scratch) : nullptr;
    const size_t run = network_.has_like_agents() ? group.count : 1;
    for (size_t a = 0; a < group.count; a += run) {
      const AgentFaults& agent = network_.agent(group.first + a);
      const bool off = (agent.period > 1 && round % agent.period != 0) ||
                       (!agent.outages.empty() && outage_at(agent.outages, round));
      const std::int32_t threshold = agent.awake_threshold;
      const size_t end = (a + run) * lanes_;
      if (off || words == nullptr) {
        std::fill(awake + a * lanes_, awake + end, off ? 0 : 1);
        continue;
      }
      for (size_t i = a * lanes_; i < end; ++i) awake[i] = draw_of(words[i]) < threshold;
    }
    return awake;
  }

  /// For each cell of the links, the delay of a message that is sent in this round. Call it once in
  /// every round, since it moves the bursts on.
  Count* draw_delays(AgentRange links, Round round, Scratch& scratch) {
    Count* delays = scratch.take<Count>(links.count * lanes_ + wide_lanes);
    const Scratch::Frame frame(scratch);
    const std::uint32_t* fates = draw(fate_key_, round, links, scratch);
    const std::uint32_t* bursts =
        network_.has_bursts() ? draw(burst_key_, round, links, scratch) : nullptr;
    for (size_t link = links.first, end = 0; link < links.end(); link = end) {
      end = network_.end_of_like_links(link, links.end());
      const LinkFaults& faults = network_.link(link);
      const size_t at = (link - links.first) * lanes_;
      const size_t count = (end - link) * lanes_;
      look_up_delays(faults, fates + at, count, delays + at);
      if (faults.burst_at_start != 0)
        follow_bursts(faults, round, bursts + at, count, &in_burst_[link * lanes_], delays + at);
      if (!faults.outages.empty() && outage_at(faults.outages, round))
        std::fill_n(delays + at, count, lost);
    }
    return delays;
  }

  /// The same for a second message of one cell in one round.
  Count second_delay(size_t cell, Round round) const {
    const size_t link = cell / lanes_;
    const LinkFaults& faults = network_.link(link);
    if (faults.burst_at_start != 0 && in_burst_[cell] != 0) return lost;
    if (!faults.outages.empty() && outage_at(faults.outages, round)) return lost;
    const PhiloxBlock words =
        philox({static_cast<std::uint32_t>(link / 4),
                setup_.first_trial + static_cast<std::uint32_t>(cell % lanes_),
                static_cast<std::uint32_t>(round), 1},
               fate_key_);
    return search_delay(faults, words[link % 4]);
  }

  /// For each cell of the links, the byte in `by_agent` of its sender or its receiver.
  std::uint8_t* of_ends(const std::vector<std::uint32_t>& ends, const std::uint8_t* by_agent,
                        AgentRange links, Scratch& scratch) const {
    std::uint8_t* HWY_RESTRICT out = scratch.take<std::uint8_t>(links.count * lanes_);
    const std::uint32_t* agents = ends.data() + links.first;
    with_lanes(lanes_, [=](auto lanes) HWY_ATTR {
      for (size_t l = 0; l < links.count; ++l)
        std::memcpy(out + l * lanes, by_agent + agents[l] * lanes, lanes);
    });
    return out;
  }

  /// The masks of the engine, for the cells of a group whose flag is `wanted`.
  const LaneMask* masks_of(const Flag* flags, AgentRange group, Scratch& scratch,
                           Flag wanted = 1) const {
    LaneMask* HWY_RESTRICT masks = scratch.take<LaneMask>(group.count);
    if (lanes_ == 1) {
      for (size_t a = 0; a < group.count; ++a) masks[a] = flags[a] == wanted;
      return masks;
    }
    for (size_t a = 0; a < group.count; ++a)
      masks[a] = static_cast<LaneMask>(bits_where<wide_lanes>(flags + a * wide_lanes, wanted));
    return masks;
  }

  /// Adds `count_of(i)`, which is at most 2, for i < count.
  template <class CountOf>
  HWY_INLINE void tally(AgentRange group, Tally which, size_t count, const CountOf& count_of) {
    // Short sums keep the loop in narrow numbers.
    constexpr size_t most_terms = std::numeric_limits<std::uint16_t>::max() / 4 + 1;
    for (size_t first = 0; first < count; first += most_terms) {
      std::uint16_t sum = 0;
      const size_t end = std::min(count, first + most_terms);
      for (size_t i = first; i < end; ++i) sum = static_cast<std::uint16_t>(sum + count_of(i));
      add_to_tally(group, which, sum);
    }
  }

  void add_to_tally(AgentRange group, Tally which, std::uint64_t amount) {
    tallies_[group.first / setup_.group_size * tallies + which] += amount;
  }

  /// What both policies save first.
  void transfer_common(Snapshot& snapshot, Flag* awake, Flag* in_second_exchange) {
    snapshot.flags("awake", awake, graph_.agents());
    snapshot.flags("in second exchange", in_second_exchange, graph_.agents());
    snapshot.flags("in burst", in_burst_.data(), in_burst_.size() / lanes_);
    Totals totals = totals_of_groups();
    snapshot.count("iterations done", totals[iterations_done]);
    snapshot.count("messages sent", totals[messages_sent]);
    snapshot.count("second messages sent", totals[second_messages_sent]);
    if (!snapshot.loading()) return;
    std::ranges::fill(tallies_, 0);
    std::ranges::copy(totals, tallies_.begin());
  }

  ChannelSetup setup_;
  const Graph& graph_;
  const NetworkModel& network_;
  size_t lanes_;
  size_t stride_;
  /// The numbers in one part of all agents' messages. A pack more keeps slots whose size is a power
  /// of two from sharing the same few lines of the cache.
  size_t slot_size_;
  size_t agent_cells_;
  size_t link_cells_;
  bool has_two_exchanges_;
  std::vector<std::uint32_t> receiver_;  ///< by link
  std::vector<Flag> in_trial_;           ///< for the cells of any group; 0 in spare lanes

 private:
  using Totals = std::array<std::uint64_t, tallies>;

  Totals totals_of_groups() const {
    Totals totals{};
    for (size_t i = 0; i < tallies_.size(); ++i) totals[i % tallies] += tallies_[i];
    return totals;
  }

  const std::uint32_t* draw(PhiloxKey key, Round round, AgentRange items, Scratch& scratch) const {
    return edas::draw_words({key, setup_.first_trial, static_cast<std::uint32_t>(round)}, lanes_,
                            items.first, items.count, scratch);
  }

  static HWY_INLINE std::int32_t draw_of(std::uint32_t word) {
    return static_cast<std::int32_t>(word % draw_range);
  }

  static HWY_INLINE Count search_delay(const LinkFaults& faults, std::uint32_t word) {
    const FateTable& fates = *faults.fates;
    const size_t reached = fates.reached_by(draw_of(word));
    return static_cast<Count>((faults.delay.min + reached) |
                              (lost & -size_t{reached == fates.thresholds().size()}));
  }

  /// It may read and write up to 15 cells more.
  static void look_up_delays(const LinkFaults& faults, const std::uint32_t* words, size_t count,
                             Count* delays) {
    const hn::CappedTag<std::int32_t, wide_lanes> d;
    const std::span<const std::int32_t> thresholds = faults.fates->thresholds();
    // A few thresholds are quickest tried in many cells at once, and many by a search in each.
    constexpr size_t few_thresholds = 4 * hn::MaxLanes(d);
    if (thresholds.size() > few_thresholds) {
      for (size_t i = 0; i < count; ++i) delays[i] = search_delay(faults, words[i]);
      return;
    }
    const auto longest = hn::Set(d, faults.delay.max);
    const auto delivered = hn::Set(d, thresholds.back());
    constexpr size_t width = hn::MaxLanes(d);
    constexpr size_t vectors = wide_lanes / width;
    const hn::Rebind<Count, std::remove_const_t<decltype(d)>> counts;
    for (size_t i = 0; i < count; i += wide_lanes) {
      decltype(hn::Zero(d)) draws[vectors], found[vectors];
      for (size_t v = 0; v < vectors; ++v) {
        const auto* bits = reinterpret_cast<const std::int32_t*>(words + i + v * width);
        draws[v] = hn::And(hn::LoadU(d, bits), hn::Set(d, draw_range - 1));
        found[v] = hn::IfThenElse(hn::Lt(draws[v], delivered), longest,
                                  hn::Set(d, static_cast<std::int32_t>(lost)));
      }
      for (const std::int32_t threshold : thresholds.first(thresholds.size() - 1)) {
        for (size_t v = 0; v < vectors; ++v)  // a mask is -1 as a number
          found[v] = hn::Add(found[v], hn::VecFromMask(d, hn::Lt(draws[v], hn::Set(d, threshold))));
      }
      for (size_t v = 0; v < vectors; ++v) {
        if constexpr (sizeof(Count) == 1) {
          hn::StoreU(hn::DemoteTo(counts, found[v]), counts, delays + i + v * width);
        } else {
          hn::StoreU(hn::BitCast(counts, found[v]), counts, delays + i + v * width);
        }
      }
    }
  }

  static void follow_bursts(const LinkFaults& faults, Round round, const std::uint32_t* words,
                            size_t count, Flag* HWY_RESTRICT in_burst, Count* HWY_RESTRICT delays) {
    const std::int32_t begins = round == 0 ? faults.burst_at_start : faults.burst_begins;
    const std::int32_t goes_on = faults.burst_goes_on;
    for (size_t i = 0; i < count; ++i) {
      in_burst[i] = draw_of(words[i]) < (in_burst[i] != 0 ? goes_on : begins);
      delays[i] |= static_cast<Count>(-in_burst[i]);
    }
  }

  PhiloxKey fate_key_;
  PhiloxKey burst_key_;
  PhiloxKey activity_key_;
  std::vector<Flag> in_burst_;
  std::vector<std::uint64_t> tallies_;
};

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
