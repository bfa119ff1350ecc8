#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "base/support/aligned.hpp"

namespace edas {

/// A thread's stack of work arrays. The same few are handed out again for every group of actors,
/// so they stay in the first-level cache and a round allocates nothing.
class Scratch {
 public:
  static Scratch& of_this_thread();

  /// Gives back, when it ends, every array taken during its life.
  class Frame {
   public:
    explicit Frame(Scratch& scratch) : scratch_(scratch), taken_(scratch.taken_) {}
    ~Frame() { scratch_.taken_ = taken_; }
    Frame(const Frame&) = delete;
    Frame& operator=(const Frame&) = delete;

   private:
    Scratch& scratch_;
    std::size_t taken_;
  };

  /// At least `count` values, left over from earlier use.
  template <class T>
  T* take(std::size_t count) {
    if (taken_ == levels_.size()) levels_.emplace_back();
    auto& array = std::get<AlignedVector<T>>(levels_[taken_++]);
    if (array.size() < count) array.resize(count);
    return array.data();
  }

 private:
  // One array per type, so that left-over integers are never read as slow, subnormal doubles.
  using Level = std::tuple<AlignedVector<double>, AlignedVector<float>, AlignedVector<std::uint8_t>,
                           AlignedVector<std::uint32_t>, AlignedVector<std::int64_t>>;

  std::vector<Level> levels_;
  std::size_t taken_ = 0;
};

inline Scratch& Scratch::of_this_thread() {
  thread_local Scratch scratch;
  return scratch;
}

}  // namespace edas
