// Choices that no predictor could learn, made by arithmetic in place of a branch.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <type_traits>

namespace edas {

/// 1 or 0. The empty instruction hides it from the compiler, which would bring the branch back.
inline std::uint64_t bit_of(bool truth) {
  std::uint64_t bit = truth ? 1 : 0;
  asm("" : "+r"(bit));
  return bit;
}

/// `one` if the bit is set, for anything of four or eight bytes.
template <class T>
T either(std::uint64_t bit, T one, T other) {
  using Bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  const auto otherwise = std::bit_cast<Bits>(other);
  return std::bit_cast<T>(otherwise +
                          static_cast<Bits>(bit) * (std::bit_cast<Bits>(one) - otherwise));
}

/// Those of the sorted numbers with first <= number < end.
inline std::span<const std::uint32_t> between(std::span<const std::uint32_t> sorted,
                                              std::size_t first, std::size_t end) {
  const auto place_of = [&](std::size_t bound) {
    const std::uint32_t* place = sorted.data();
    for (std::size_t left = sorted.size(); left > 0; left /= 2)
      place += static_cast<std::size_t>(place[left / 2] < bound) * (left - left / 2);
    return place;
  };
  return {place_of(first), place_of(end)};
}

}  // namespace edas
