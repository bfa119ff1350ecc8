#pragma once

#include <utility>
#include <vector>

#include "base/model/time_scale.hpp"

namespace edas {

/// The place of a message, which all its listeners share. Slot 0 holds zeros, and stands for none.
using Slot = std::uint32_t;

struct Stamp {
  Instant sent = 0;
  std::uint32_t listeners = 0;
  Slot next = 0;  ///< the sender's next message of the same exchange, if the method has flows
};

/// Hands out the slots. Counting each message's readers would cost every letter two atomic
/// operations. So when too few are free, the timetable names those in use, and the rest serve
/// again.
class Slots {
 public:
  std::size_t size() const { return stamps_.size(); }
  Stamp& operator[](Slot slot) { return stamps_[slot]; }
  const Stamp& operator[](Slot slot) const { return stamps_[slot]; }

  /// So many free ones, which hold zeros if they are new. `name_all(keep)` calls `keep` for each
  /// slot in use, and gives the number of spare ones that are worth having.
  template <class NameAll>
  const Slot* take(std::size_t count, NameAll name_all) {
    if (taken_ + count > free_.size()) {
      std::vector<std::uint16_t> in_use(size());
      in_use[0] = 1;
      const std::size_t wanted =
          count + name_all([marks = in_use.data()](Slot slot) { marks[slot] = 1; });
      free_.resize(size());
      std::size_t found = taken_ = 0;
      for (Slot slot = 0; slot < in_use.size(); ++slot) {
        free_[found] = slot;
        found += 1 - in_use[slot];
      }
      free_.resize(found);
      if (found < wanted) grow(std::max(wanted - found, size() / least_growth_divisor));
    }
    return free_.data() + std::exchange(taken_, taken_ + count);
  }

  /// Leaves so many, with none known to be free.
  void reset(std::size_t count) {
    stamps_.assign(count, {});
    free_.clear();
    taken_ = 0;
  }

 private:
  static constexpr std::size_t least_growth_divisor = 8;

  void grow(std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) free_.push_back(static_cast<Slot>(size() + i));
    stamps_.resize(size() + count);
  }

  std::vector<Stamp> stamps_{1};
  std::vector<Slot> free_;
  std::size_t taken_ = 0;
};

}  // namespace edas
