#pragma once

#include "parts/language/assembler.hpp"

namespace edas::recurrence {

/// A flow as the hooks of an Algorithm.
struct Schedule {
  Routine start{};
  /// Send and receive of the first exchange, and then of the second.
  std::array<Routine, 4> turns{};
  std::vector<MessagePart> message{};
  std::vector<bool> compressed{};  ///< by part
  /// The variables after x in their order, and then what one turn leaves for a later one. Snapshots
  /// depend on this order.
  int state_vectors = 0;
  bool receive_sets_x = false;

  /// The most that one routine needs.
  int temporaries() const;
  /// About the memory that it holds.
  double bytes() const;
};

Schedule schedule(const Flow& flow);

}  // namespace edas::recurrence
