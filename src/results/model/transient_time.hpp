#pragma once

#include <optional>

#include "base/support/round.hpp"

namespace edas {

/// The round from which the expected error stays at most twice SGD's, and its 95% interval. What
/// lies beyond the run is empty, and so is the interval when the trials' spread is unknown.
struct TransientTime {
  std::optional<Round> round{};
  std::optional<Round> low{};
  std::optional<Round> high{};

  // Only the analysis knows these two. The transient's note tells them to the user.
  /// It was within twice SGD's error from the start, so that `round` is only an upper bound.
  bool immediate = false;
  bool may_not_last = false;
};

}  // namespace edas
