#pragma once

#include <vector>

#include "base/kernels/lane_values.hpp"
#include "engine/network/timing.hpp"

namespace edas {

/// The timetable's times under wait, with a clock, on a fixed graph that is always up. They are
/// then maxima of sums, and can be worked out exchange by exchange for all cells at once:
///
///   sent[i]  = ended[i] + its effort
///   ended[i] = the latest of sent[i], and of sent[j] + a latency for each link j -> i
///
/// The values are those of an ideal network, so all that is needed is the round of each action.
class Lockstep {
 public:
  static bool suits(const ChannelSetup& setup);
  explicit Lockstep(const ChannelSetup& setup);

  /// Works out the next exchange, which has this number.
  void plan(Round number, bool parallel);
  /// By cell, of that exchange. They are `never` beyond the end of the run, and in spare lanes.
  std::span<const Round> send_rounds() const { return send_round_; }
  std::span<const Round> combine_rounds() const { return combine_round_; }
  Round first_unfinished_round() const { return earliest<Round>(combine_round_); }
  /// Calls `visit(round)` for each time that one of its messages left again.
  template <class Visit>
  void for_each_resend(Visit visit) const {
    for (const District& district : districts_) std::ranges::for_each(district.resends, visit);
  }

  void transfer(Snapshot& snapshot);

 private:
  struct District {
    AgentRange agents;
    std::vector<Round> resends{};
  };

  void send(AgentRange agents, Round number);
  void combine(District& district, Round number);
  /// Gives the instants from the first attempt to the arrival.
  double resend(District& district, std::size_t link_cell, Round number, double first_latency);

  const ChannelSetup setup_;
  const TimeScale time_;
  const std::size_t lanes_;
  Timing timing_;
  std::vector<District> districts_;
  std::vector<std::uint32_t> listeners_;
  /// By cell. Instants are exact in doubles, for which every processor has vector maxima.
  AlignedVector<double> sent_, ended_;
  AlignedVector<Round> send_round_, combine_round_;
};

}  // namespace edas
