#pragma once

#include <array>
#include <string>

namespace edas {

/// Bytes of memory, by the key of the experiment that they grow with.
class MemoryBill {
 public:
  enum Item {
    graphs,
    data,
    dimension,
    network,
    delays,
    latency,
    record,
    algorithms,
    tune,
    sweep,
    save,
    items
  };

  MemoryBill() = default;
  MemoryBill(Item item, double bytes) { bytes_[item] = bytes; }

  MemoryBill& operator+=(const MemoryBill& other);
  friend MemoryBill operator+(MemoryBill one, const MemoryBill& other) { return one += other; }
  friend MemoryBill operator*(double count, MemoryBill bill);
  friend bool operator<(const MemoryBill& one, const MemoryBill& other) {
    return one.total() < other.total();
  }

  double total() const;
  /// For example "the key record costs most, with 2 GB for the recorded rounds".
  std::string describe_largest() const;
  /// Throws an InputError that opens with the key that costs most, unless it fits in memory.
  void require_room() const;

 private:
  std::size_t largest() const;

  std::array<double, items> bytes_{};
};

}  // namespace edas
