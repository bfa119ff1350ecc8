#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>

#include "base/support/round.hpp"

namespace edas {

/// A simulated time. It is a whole number, so that times which are equal on paper compare equal
/// however they were added up. Without a clock it counts rounds.
using Instant = std::int64_t;
/// Later than any run ends, with room to add to it.
constexpr Instant end_of_time = std::numeric_limits<Instant>::max() / 8;

/// What a round stands for. Round r holds the instants after r ticks, up to and including r + 1.
struct TimeScale {
  Instant tick = 1;
  Instant horizon = end_of_time;   ///< where the run ends, which may cut the last tick short
  double instants_per_second = 0;  ///< a power of ten; 0 without a clock
  double rounds_per_gradient = 1;  ///< in the agents' mean compute time

  bool has_clock() const { return instants_per_second > 0; }

  /// When so many rounds are complete.
  Instant after(std::int64_t rounds) const {
    if (rounds == never) return end_of_time;
    Instant instant = 0;
    return __builtin_mul_overflow(rounds, tick, &instant) ? horizon : std::min(instant, horizon);
  }
  /// The round that holds an instant, or `never` for one past the run.
  Round round_of(Instant instant) const {
    if (instant > horizon) return never;
    return static_cast<Round>(std::min<Instant>(std::max<Instant>(instant - 1, 0) / tick, never));
  }

  Instant instants(double seconds) const {
    const double count = seconds * instants_per_second + 0.5;
    return count < static_cast<double>(end_of_time) ? static_cast<Instant>(count) : end_of_time;
  }
  /// In the units that people read: seconds with a clock, and rounds without.
  double shown(double instants) const {
    return has_clock() ? instants / instants_per_second : instants;
  }
  double shown_after(Round rounds) const { return shown(static_cast<double>(after(rounds))); }

  /// "round 70" or "0.35 s".
  std::string moment(Round round) const {
    return has_clock() ? length(round) : fmt::format("round {}", round);
  }
  /// "70 rounds" or "0.35 s".
  std::string length(double rounds) const {
    if (has_clock()) return fmt::format("{:.6g} s", shown(rounds * static_cast<double>(tick)));
    return fmt::format("{:.10g} round{}", rounds, rounds == 1 ? "" : "s");
  }
};

}  // namespace edas
