#pragma once

#include <span>
#include <string_view>

#include "base/kernels/tile.hpp"
#include "base/support/binary.hpp"

namespace edas {

/// Saves or loads a batch's state in an order that owes nothing to the engine's layout: named
/// arrays, each by trial, then by item (an agent or a link), then by coordinate. One function
/// describes a class's state for both directions, so the two cannot drift apart.
///
/// Spare lanes are not saved. They are loaded as copies of the last trial, and so behave like one.
/// Loading throws DamagedData.
class Snapshot {
 public:
  /// Coordinate j of item i in trial t is number i * stride + j * lanes + t.
  struct Layout {
    std::size_t trials, lanes, dimension, stride;
  };
  /// The vectors of consecutive items.
  struct Run {
    double* first;
    std::size_t items;
  };

  Snapshot(BinaryWriter& out, const Layout& layout) : out_(&out), layout_(layout) {}
  Snapshot(BinaryReader& in, const Layout& layout) : in_(&in), layout_(layout) {}

  bool loading() const { return in_ != nullptr; }

  void vectors(std::string_view name, std::span<const Run> runs);
  void vectors(std::string_view name, double* first, std::size_t items);
  /// Item i's lanes begin at first[i * step].
  void rounds(std::string_view name, Round* first, std::size_t items, std::size_t step);
  /// Item i's lanes are the bits of first[i * step].
  void flags(std::string_view name, LaneMask* first, std::size_t items, std::size_t step = 1);
  /// The same from a byte for each lane, which is 0 or 1.
  void flags(std::string_view name, std::uint8_t* first, std::size_t items);
  /// One number for the whole batch.
  void count(std::string_view name, std::uint64_t& value);

  /// State of varying size goes item by item, after a heading that says how many there are.
  void heading(std::string_view name, std::size_t size);
  /// A heading whose number a reader cannot know. Gives the one that was saved.
  std::size_t length(std::string_view name, std::size_t size);
  template <class... Numbers>
  void items(Numbers&... numbers) {
    (transfer(std::span(&numbers, 1)), ...);
  }
  template <class T>
  void transfer(std::span<T> values) {
    if (loading()) return in_->numbers(values);
    out_->numbers(values);
  }

 private:
  template <class T>
  void transfer_trial(std::size_t trial, T* first, std::size_t items, std::size_t stride,
                      std::size_t dimension);

  BinaryWriter* out_ = nullptr;
  BinaryReader* in_ = nullptr;
  Layout layout_;
};

}  // namespace edas
