#pragma once

#include <cstdint>
#include <limits>

namespace edas {

/// Rounds, agents and trials all fit 31 bits, which keeps the engine's per-lane counters narrow.
using Round = std::int32_t;
constexpr Round never = std::numeric_limits<Round>::max();

}  // namespace edas
