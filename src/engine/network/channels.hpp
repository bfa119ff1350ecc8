#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/kernels/snapshot.hpp"
#include "edas/algorithm.hpp"
#include "engine/network/network_model.hpp"

namespace edas {

/// What can differ between lanes that keep their own time, or have links of their own.
enum class Standing {
  elapsed,  ///< see Agent::elapsed
  degree,
  out_degree
};

/// Which lanes of some agents take part in half a round. The masks hold one entry an agent.
struct Attendance {
  const LaneMask* acting = nullptr;    ///< null when all do
  const LaneMask* sleeping = nullptr;  ///< who keeps their books asleep; null when no one does
  /// The lanes at their iteration's second exchange; null when the round number tells.
  const LaneMask* second_exchange = nullptr;
  /// Each lane's completed iterations; null when the round number tells.
  const Round* iterations = nullptr;
  /// Each lane's k for the stepsize; null when the iterations tell.
  const Round* steps = nullptr;
  const Listing* listed = nullptr;
};

/// The lanes that are at this exchange, given those that are at the second.
inline LaneMask in_exchange(LaneMask second, int exchange) {
  return exchange == 1 ? second : ~second;
}

/// Sums over a batch's trials, so far.
struct Traffic {
  double iterations = 0;             ///< mean over the agents
  std::array<double, 2> messages{};  ///< by exchange
};

struct ChannelSetup {
  const Graph& graph;
  const NetworkModel& network;
  std::vector<MessagePart> parts;
  Shape shape;
  std::uint64_t seed = 1;
  std::uint32_t first_trial = 0;
  std::uint32_t trials = 1;
  /// Agents are always addressed in groups of this many, counted from agent 0.
  std::size_t group_size = 1;
  Round rounds = never;
  Workload workload{};  ///< with a clock
  /// A total keeps the last value of a neighbour whose link is absent, and degrees count that link.
  bool keeps_absent_links = false;
};

/// Faulty channels count rounds in bytes up to this. They need a few values above it.
constexpr Round most_rounds_in_a_byte = 250;

/// 2 when some part belongs to a second exchange, else 1.
int exchanges_of(const std::vector<MessagePart>& parts);

/// The message channels between the actors of one batch.
///
/// A sender writes its message once, into preallocated slots, and its neighbours read it there
/// after the barrier. The whole network model lives behind this interface. In each round every
/// group of agents opens its send, writes its outbox and closes; after the barrier it opens its
/// receive, mixes and closes. Calls for different groups may run at the same time.
class Channels {
 public:
  virtual ~Channels() = default;

  /// True when one group may send in round k + 1 while another still receives in round k, so that a
  /// round needs one barrier and not two.
  virtual bool overlaps_rounds() const = 0;

  /// Where rounds do not overlap, this comes before each. It picks the round: the first from
  /// `earliest` on in which anything happens, or else `latest`.
  virtual Round open_round(Round earliest, Round /*latest*/) { return earliest; }

  /// These stand around each half of a round, for each block of groups. They may name the groups
  /// that have anything to do in it, by their numbers among all.
  using Busy = std::optional<std::span<const std::uint32_t>>;
  virtual Busy open_block(AgentRange /*block*/, bool /*sends*/) { return std::nullopt; }
  virtual void close_block(AgentRange /*block*/, bool /*sends*/) {}

  virtual Attendance open_send(AgentRange group, Round round, Scratch& scratch) = 0;
  /// The group's own message of this round.
  virtual double* outbox(int part, AgentRange group, Round round) = 0;
  virtual void close_send(AgentRange /*group*/, Round /*round*/) {}

  /// Once a round, for all agents, between the barrier and the receiving. A snapshot comes before
  /// it where rounds overlap, and otherwise after it.
  virtual void relay(Round /*round*/, bool /*parallel*/) {}

  virtual Attendance open_receive(AgentRange group, Round round, Scratch& scratch) = 0;
  /// Combines what the group holds, as the part's Mixing says.
  virtual void mix(int part, AgentRange group, Round round, double* out) = 0;
  virtual void close_receive(AgentRange /*group*/, Round /*round*/) {}

  /// A number for each acting cell of the group, or null when the round and the graph tell.
  virtual const double* standing(Standing /*which*/, AgentRange /*group*/, Round /*round*/,
                                 Scratch& /*scratch*/) const {
    return nullptr;
  }

  virtual Traffic traffic(Round completed_rounds) const = 0;
  /// Who waits for a message that cannot come within the run's rounds, which are now all complete.
  virtual std::string stall(Round /*rounds*/) const { return {}; }

  /// Where each lane counts its own iterations: their numbers, by agent. Otherwise empty.
  virtual std::span<const Round> lane_iterations() const { return {}; }

  /// Saves or loads everything, at the point where the messages of `round` have been sent.
  virtual void transfer(Snapshot& snapshot, Round round) = 0;
};

/// The channels for faults in rounds on a fixed graph, or for an ideal network.
std::unique_ptr<Channels> make_round_channels(const ChannelSetup& setup);
std::unique_ptr<Channels> make_ideal_channels(const ChannelSetup& setup);
std::unique_ptr<Channels> make_stale_channels(const ChannelSetup& setup);
std::unique_ptr<Channels> make_wait_channels(const ChannelSetup& setup);
/// For any network and graph. Where the others serve, they are quicker.
std::unique_ptr<Channels> make_timetabled_channels(const ChannelSetup& setup);

/// The sizes that decide a batch's memory, as doubles so that they can be absurd.
struct BatchSize {
  double agents = 1;
  double links = 0;
  double dimension = 1;
  double lanes = 1;
  /// With a clock or a changing graph: the letters under way on a link, and the messages of an
  /// agent that are kept at once.
  double letters = 0;
  double messages = 0;

  /// Of one agent's vector, and of its counter of rounds, in all lanes.
  double vector_bytes() const { return sizeof(double) * lanes * dimension; }
  double counter_bytes() const { return sizeof(Round) * lanes; }
};

/// About the memory of the channels for messages with so many parts. It needs no graph, so that
/// one can be refused before it is built.
double channel_bytes(const BatchSize& size, double parts, const NetworkSpec& network);

double ideal_channel_bytes(const BatchSize& size, double parts);
double stale_channel_bytes(const BatchSize& size, double parts, double longest_delay);
double wait_channel_bytes(const BatchSize& size, double parts);
double timetabled_channel_bytes(const BatchSize& size, double parts);

/// Whether a part's messages are added up as they arrive, rather than replace one another.
inline bool counts_once(Mixing mixing) {
  return mixing == Mixing::push || mixing == Mixing::increments;
}

}  // namespace edas
