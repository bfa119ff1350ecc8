#pragma once

#include <map>
#include <optional>
#include <vector>

#include "base/kernels/fused.hpp"
#include "parts/language/flow.hpp"

namespace edas::recurrence {

/// Where a value is kept.
struct Slot {
  enum class Kind {
    x,
    state,
    message,
    temporary,
    constant,  ///< `index` is its node
    alpha,
    iteration,
    degree,
    out_degree,
    list,  ///< `index` is its parameter
  };
  Kind kind = Kind::temporary;
  int index = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the implied 0 for a pointer
  auto operator<=>(const Slot&) const = default;
};

/// One pass over the vectors: the fused operations if there are any, and otherwise `op`.
struct Task {
  std::optional<FusedCodes> fused{};
  Op op = Op::number;
  int index = 0;  ///< a gradient's sample, or the part to mix
  std::uint32_t result = 0;
  std::vector<std::uint32_t> arguments{};
};

/// What an actor does in one hook. Operands are indices in `slots`.
struct Routine {
  std::vector<Slot> slots{};
  std::vector<Task> tasks{};
};

/// What a routine starts from, and must leave behind.
struct Brief {
  std::map<Id, Slot> inputs{};
  std::vector<std::pair<Slot, Id>> outputs{};
  std::map<Id, int> part_of_mix{};
};

/// The outputs all take effect at once, so one may overwrite an input that another needs.
Routine assemble(const Flow& flow, const Brief& brief);

}  // namespace edas::recurrence
