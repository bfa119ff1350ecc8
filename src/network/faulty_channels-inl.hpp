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
#include <bit>

#include "kernels/draws.hpp"
#include "kernels/lanes-inl.hpp"
#include "network/channels.hpp"
#include "network/mixing_rule.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

/// Every trial has its own faults, so the lanes of an agent act under masks. A link's state belongs
/// to its receiver, which can draw a message's fate as well as the sender could: draws are
/// addressed.
template <std::size_t lanes>
class FaultyChannels : public Channels {
 public:
  bool overlaps_rounds() const final { return false; }

  Traffic traffic(Round /*completed_rounds*/) const final {
    const Totals totals = totals_of_groups();
    return {static_cast<double>(totals[iterations_done]) / static_cast<double>(graph_.agents()),
            {static_cast<double>(totals[messages_sent] - totals[second_messages_sent]),
             static_cast<double>(totals[second_messages_sent])}};
  }

  void transfer(Snapshot& snapshot, Round /*round*/) override {
    snapshot.flags("awake", awake_.data(), awake_.size());
    snapshot.flags("in second exchange", second_.data(), second_.size());
    snapshot.flags("in burst", in_burst_.data(), in_burst_.size());
    Totals totals = totals_of_groups();
    snapshot.count("iterations done", totals[iterations_done]);
    snapshot.count("messages sent", totals[messages_sent]);
    snapshot.count("second messages sent", totals[second_messages_sent]);
    if (!snapshot.loading()) return;
    std::ranges::fill(tallies_, 0);
    std::ranges::copy(totals, tallies_.begin());
  }

 protected:
  using Rounds = Lanes<Round, lanes>;
  static constexpr LaneMask all_lanes = (LaneMask{1} << lanes) - 1;

  explicit FaultyChannels(const ChannelSetup& setup)
      : setup_(setup),
        graph_(setup.graph),
        network_(setup.network),
        stride_(setup.shape.stride),
        slot_size_(setup.shape.numbers(graph_.agents())),
        second_flip_(exchanges_of(setup.parts) == 2 ? all_lanes : 0),
        awake_(graph_.agents(), all_lanes),
        second_(graph_.agents()),
        trial_lanes_((LaneMask{1} << setup.trials) - 1),
        fate_key_(derive_key(setup.seed, purpose::message_fate)),
        burst_key_(derive_key(setup.seed, purpose::burst)),
        activity_key_(derive_key(setup.seed, purpose::activity)),
        in_burst_(network_.has_bursts() ? graph_.links() : 0),
        tallies_(tallies * divide_up(graph_.agents(), setup.group_size)) {
    for (const MessagePart& part : setup.parts) tables_.emplace_back(graph_, part.mixing);
  }

  /// Sets awake_ for this round.
  void wake(AgentRange group, Round round, Scratch& scratch) {
    if (!network_.has_sleep()) return;
    const std::uint32_t* words =
        network_.has_random_sleep() ? draw(activity_key_, round, 0, group, scratch) : nullptr;
    for (std::size_t a = 0; a < group.count; ++a) {
      const AgentFaults& agent = network_.agent(group.first + a);
      const bool off = (agent.period > 1 && round % agent.period != 0) ||
                       (!agent.outages.empty() && outage_at(agent.outages, round));
      const LaneMask awake = words ? draws_at(words, a).less(agent.awake_threshold) : all_lanes;
      awake_[group.first + a] = off ? 0 : awake;
    }
  }

  /// The links that lead to a group.
  AgentRange links_into(AgentRange group) const {
    const std::size_t first = graph_.first_link[group.first];
    return {first, graph_.first_link[group.end()] - first};
  }

  /// Moves the links' bursts on to this round, and gives the words that settle their messages.
  const std::uint32_t* begin_transmissions(AgentRange links, Round round, Scratch& scratch) {
    if (network_.has_bursts()) {
      const std::uint32_t* words = draw(burst_key_, round, 0, links, scratch);
      for (std::size_t l = 0; l < links.count; ++l) {
        const LinkFaults& faults = network_.link(links.first + l);
        LaneMask& burst = in_burst_[links.first + l];
        Rounds threshold = round == 0 ? faults.burst_at_start : faults.burst_begins;
        burst = draws_at(words, l).less(threshold.set(burst, faults.burst_goes_on));
      }
    }
    return draw(fate_key_, round, 0, links, scratch);
  }

  /// For a second message on one link in one round.
  const std::uint32_t* second_words(std::size_t link, Round round, Scratch& scratch) const {
    return draw(fate_key_, round, 1, {link, 1}, scratch);
  }

  static HWY_INLINE Rounds draws_at(const std::uint32_t* words, std::size_t item) {
    return Rounds::load(reinterpret_cast<const Round*>(words) + item * lanes) & (draw_range - 1);
  }

  /// The round in which a message sent now arrives, or `never` when it is lost.
  HWY_INLINE Rounds arrival(std::size_t link, const LinkFaults& faults, Round round,
                            const Rounds& draws) const {
    if (!faults.outages.empty() && outage_at(faults.outages, round)) [[unlikely]]
      return never;
    const std::vector<std::int32_t>& thresholds = *faults.thresholds;
    const auto after = [round](Round delay) { return round + std::min(delay, never - round); };
    Rounds arrives = never;
    // A few thresholds are quickest tried in all lanes at once, and many by a search in each lane.
    constexpr std::size_t few_thresholds = 64;
    if (lanes > 1 && thresholds.size() <= few_thresholds && faults.delay.max < never - round)
        [[likely]] {
      Rounds candidate = round + faults.delay.max;
      for (auto threshold = thresholds.rbegin(); threshold != thresholds.rend(); ++threshold) {
        arrives.set_where_less(draws, *threshold, candidate);
        candidate = candidate - 1;
      }
    } else {
      Round values[lanes];
      draws.store(values);
      for (Round& value : values) {
        const Round reached = count_reached(thresholds, value);
        value = reached > faults.delay.max - faults.delay.min ? never
                                                              : after(faults.delay.min + reached);
      }
      arrives = Rounds::load(values);
    }
    return faults.burst_at_start == 0 ? arrives : arrives.set(in_burst_[link], never);
  }

  /// Messages in the batch's trials, which a group counts up and then hands to `add_messages`.
  struct MessageCount {
    LaneMask trial_lanes;
    std::uint64_t all = 0;
    std::uint64_t second = 0;

    HWY_INLINE void add(LaneMask sent, LaneMask in_second_exchange) {
      all += std::popcount(sent & trial_lanes);
      second += std::popcount(sent & trial_lanes & in_second_exchange);
    }
  };

  MessageCount count_messages() const { return {trial_lanes_}; }

  void add_messages(AgentRange group, const MessageCount& count) {
    tally(group, messages_sent) += count.all;
    if (second_flip_ != 0) tally(group, second_messages_sent) += count.second;
  }

  /// Moves the lanes that `combined` on to their next exchange.
  void finish_exchange(AgentRange group, const std::vector<LaneMask>& combined) {
    std::uint64_t iterations = 0;
    const LaneMask flip = second_flip_;
    const LaneMask trial_lanes = trial_lanes_;
    for (std::size_t agent = group.first; agent < group.end(); ++agent) {
      second_[agent] ^= combined[agent] & flip;
      iterations += std::popcount(combined[agent] & ~second_[agent] & trial_lanes);
    }
    tally(group, iterations_done) += iterations;
  }

  ChannelSetup setup_;
  const Graph& graph_;
  const NetworkModel& network_;
  std::size_t stride_;
  std::size_t slot_size_;  ///< numbers in one part of all agents' messages
  LaneMask second_flip_;
  std::vector<MixingTable> tables_;
  std::vector<LaneMask> awake_;
  std::vector<LaneMask> second_;

 private:
  enum Tally : std::size_t { iterations_done, messages_sent, second_messages_sent, tallies };

  using Totals = std::array<std::uint64_t, tallies>;

  Totals totals_of_groups() const {
    Totals totals{};
    for (std::size_t i = 0; i < tallies_.size(); ++i) totals[i % tallies] += tallies_[i];
    return totals;
  }

  std::uint64_t& tally(AgentRange group, Tally which) {
    return tallies_[group.first / setup_.group_size * tallies + which];
  }

  /// A binary search without branches, which random draws would defeat.
  static HWY_INLINE Round count_reached(const std::vector<std::int32_t>& thresholds, Round draw) {
    std::size_t first = 0;
    for (std::size_t size = thresholds.size(); size > 1; size -= size / 2) {
      first += thresholds[first + size / 2 - 1] <= draw ? size / 2 : 0;
    }
    return static_cast<Round>(first) + (thresholds[first] <= draw ? 1 : 0);
  }

  const std::uint32_t* draw(PhiloxKey key, Round round, std::uint32_t stream, AgentRange items,
                            Scratch& scratch) const {
    return edas::draw_words({key, setup_.first_trial, static_cast<std::uint32_t>(round), stream},
                            lanes, items.first, items.count, scratch);
  }

  LaneMask trial_lanes_;
  PhiloxKey fate_key_;
  PhiloxKey burst_key_;
  PhiloxKey activity_key_;
  std::vector<LaneMask> in_burst_;
  std::vector<std::uint64_t> tallies_;
};

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
