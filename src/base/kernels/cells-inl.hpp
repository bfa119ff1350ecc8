// A cell is one agent or link in one trial: cell i * lanes + l is item i in lane l. Whatever is
// kept for each cell lies in one flat array, so a plain loop over it fills the vector registers,
// whether a batch has 16 trials or one. These helpers find the cells that need more than that.
//
// Highway's include guard: the file is read once per instruction set.
#if defined(EDAS_KERNELS_CELLS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EDAS_KERNELS_CELLS_INL
#undef EDAS_KERNELS_CELLS_INL
#else
#define EDAS_KERNELS_CELLS_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <bit>

#include "base/kernels/tile.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Calls `action` with the number of lanes as a constant, so that its loops over them unroll.
template <class Action>
HWY_INLINE void with_lanes(std::size_t lanes, const Action& action) {
  if (lanes == 1) return action(std::integral_constant<std::size_t, 1>());
  action(std::integral_constant<std::size_t, wide_lanes>());
}

/// Calls `visit(d, i)` for vectors of the tag d that cover the cells from 0 to `count`, and no
/// more.
template <class T, class Visit>
HWY_INLINE void for_each_vector(std::size_t count, const Visit& visit) {
  std::size_t i = 0;
  const auto with = [&](auto d) HWY_ATTR {
    for (; i + hn::MaxLanes(d) <= count; i += hn::MaxLanes(d)) visit(d, i);
  };
  with(hn::CappedTag<T, 64>());
  with(hn::CappedTag<T, wide_lanes>());
  with(hn::CappedTag<T, 1>());
}

/// Bytes of consecutive cells, as numbers of the tag's type.
template <class D>
HWY_INLINE hn::Vec<D> load_bytes(D d, const std::uint8_t* bytes) {
  if constexpr (sizeof(hn::TFromD<D>) == 1) {
    return hn::LoadU(d, bytes);
  } else if constexpr (sizeof(hn::TFromD<D>) == 4) {
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<std::uint8_t, D>(), bytes));
  } else {
    return hn::PromoteTo(d, load_bytes(hn::Rebind<std::int32_t, D>(), bytes));
  }
}

/// Bit i says whether values[i] is `wanted`.
template <std::size_t count, class T>
HWY_INLINE std::uint64_t bits_where(const T* values, T wanted) {
  const hn::CappedTag<T, count> d;
  std::uint64_t all = 0;
  for (std::size_t i = 0; i < count; i += hn::MaxLanes(d)) {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(d, hn::Eq(hn::LoadU(d, values + i), hn::Set(d, wanted)),
                      reinterpret_cast<std::uint8_t*>(&bits));
    all |= bits << i;
  }
  return all;
}

template <class Visit>
HWY_INLINE void for_each_bit(std::uint64_t bits, std::size_t first, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1)
    visit(first + static_cast<std::size_t>(std::countr_zero(bits)));
}

/// A random choice of cells would cost a mispredicted branch each, if they were not looked at so
/// many at once.
constexpr std::size_t cells_at_once = 64;

/// Calls `visit(i)` wherever values[i] is `wanted`, in order.
template <class T, class Visit>
HWY_INLINE void for_each_equal(const T* values, std::size_t count, std::type_identity_t<T> wanted,
                               const Visit& visit) {
  for (std::size_t first = 0; first < count; first += cells_at_once) {
    std::uint64_t bits = 0;
    if (first + cells_at_once <= count) {
      bits = bits_where<cells_at_once>(values + first, wanted);
    } else {
      std::size_t i = first;
      for (; i + wide_lanes <= count; i += wide_lanes)
        bits |= bits_where<wide_lanes>(values + i, wanted) << (i - first);
      for (; i < count; ++i) bits |= std::uint64_t{values[i] == wanted} << (i - first);
    }
    for_each_bit(bits, first, visit);
  }
}

/// Calls `visit(cell)` for each acting cell of a tile, in order.
template <class Visit>
HWY_INLINE void for_each_acting_cell(const Tile& tile, const Visit& visit) {
  const std::size_t agents = tile.agents.count;
  if (tile.acting == nullptr) {
    for (std::size_t cell = 0; cell < agents * tile.shape.lanes; ++cell) visit(cell);
  } else if (tile.listed != nullptr) {
    const std::size_t first = tile.agents.first * tile.shape.lanes;
    for (const std::uint32_t cell : tile.listed->cells) visit(cell - first);
  } else if (tile.shape.lanes == 1) {
    for_each_equal(tile.acting, agents, 1, visit);
  } else {
    constexpr std::size_t agents_at_once = cells_at_once / wide_lanes;
    for (std::size_t first = 0; first < agents; first += agents_at_once) {
      std::uint64_t bits = 0;
      for (std::size_t a = 0; a < std::min(agents_at_once, agents - first); ++a)
        bits |= std::uint64_t{tile.acting[first + a]} << (a * wide_lanes);
      for_each_bit(bits, first * wide_lanes, visit);
    }
  }
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
