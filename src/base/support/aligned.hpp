#pragma once

#include <cstddef>
#include <vector>

namespace edas {

/// The memory that an allocation of so many bytes may take.
double aligned_bytes(double bytes);
void* allocate_aligned(std::size_t bytes);
void free_aligned(void* memory);

template <class T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <class U>
  explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) { free_aligned(memory); }
  bool operator==(const AlignedAllocator&) const = default;
};

/// Starts on a cache line, and asks for huge pages when it is large.
template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

constexpr std::size_t divide_up(std::size_t value, std::size_t divisor) {
  return (value + divisor - 1) / divisor;
}

constexpr std::size_t round_up(std::size_t value, std::size_t multiple) {
  return divide_up(value, multiple) * multiple;
}

}  // namespace edas
