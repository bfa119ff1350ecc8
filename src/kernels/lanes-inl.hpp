// Operations on one agent's or link's lanes, for a batch of 1 or 16. Choices between lanes travel
// as plain bit masks, so the code that uses these reads like a protocol for a single trial:
//
//   late = due.less(now)     is   late = due < now
//   due.set(late, never)     is   if (late) due = never
//   a & b, a | b, ~a         are  a and b, a or b, not a
//
// Highway's include guard: the file is read once per instruction set.
#if defined(EDAS_KERNELS_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EDAS_KERNELS_LANES_INL
#undef EDAS_KERNELS_LANES_INL
#else
#define EDAS_KERNELS_LANES_INL
#endif

#include <hwy/highway.h>

#include "kernels/tile.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// One number per lane, in as many registers as that takes.
template <class T, std::size_t lanes>
class Lanes {
  using Tag = hn::CappedTag<T, lanes>;
  static constexpr Tag d{};
  static constexpr std::size_t width = hn::MaxLanes(d);
  static constexpr std::size_t parts = lanes / width;

 public:
  HWY_INLINE Lanes() {}  // NOLINT(modernize-use-equals-default): a default would lack the target
  HWY_INLINE Lanes(T value) {
    for (auto& part : parts_) part = hn::Set(d, value);
  }

  static HWY_INLINE Lanes load(const T* from) {
    Lanes out;
    for (std::size_t i = 0; i < parts; ++i) out.parts_[i] = hn::LoadU(d, from + i * width);
    return out;
  }

  HWY_INLINE void store(T* to) const {
    for (std::size_t i = 0; i < parts; ++i) hn::StoreU(parts_[i], d, to + i * width);
  }

  /// Takes `other`'s number in the `chosen` lanes.
  HWY_INLINE Lanes& set(LaneMask chosen, const Lanes& other) {
    for (std::size_t i = 0; i < parts; ++i) {
      const std::uint64_t bits = chosen >> (i * width);
      const auto mask = hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits));
      parts_[i] = hn::IfThenElse(mask, other.parts_[i], parts_[i]);
    }
    return *this;
  }

#define EDAS_LANEWISE(name, operation)                           \
  HWY_INLINE Lanes name(const Lanes& other) const {              \
    Lanes out;                                                   \
    for (std::size_t i = 0; i < parts; ++i) {                    \
      out.parts_[i] = hn::operation(parts_[i], other.parts_[i]); \
    }                                                            \
    return out;                                                  \
  }
  EDAS_LANEWISE(operator+, Add)
  EDAS_LANEWISE(operator-, Sub)
  EDAS_LANEWISE(operator*, Mul)
  EDAS_LANEWISE(operator/, Div)
  EDAS_LANEWISE(operator&, And)
  EDAS_LANEWISE(min_with, Min)
  EDAS_LANEWISE(max_with, Max)
#undef EDAS_LANEWISE

  /// this + weight * value, rounded as the stencil kernel does.
  HWY_INLINE Lanes plus_product(const Lanes& weight, const Lanes& value) const {
    Lanes out;
    for (std::size_t i = 0; i < parts; ++i) {
      out.parts_[i] = hn::MulAdd(weight.parts_[i], value.parts_[i], parts_[i]);
    }
    return out;
  }

  /// `set(a.less(b), other)` without the detour through a bit mask.
  HWY_INLINE Lanes& set_where_less(const Lanes& a, const Lanes& b, const Lanes& other) {
    for (std::size_t i = 0; i < parts; ++i) {
      parts_[i] = hn::IfThenElse(hn::Lt(a.parts_[i], b.parts_[i]), other.parts_[i], parts_[i]);
    }
    return *this;
  }

  HWY_INLINE LaneMask less(const Lanes& other) const {
    LaneMask out = 0;
    for (std::size_t i = 0; i < parts; ++i) {
      out |= bits_of(hn::Lt(parts_[i], other.parts_[i])) << (i * width);
    }
    return out;
  }

  /// The lanes with low <= this <= high, in one comparison: only then is neither end moved by it.
  HWY_INLINE LaneMask is_between(const Lanes& low, const Lanes& high) const {
    return ~min_with(high).less(max_with(low));
  }

  HWY_INLINE LaneMask equals(const Lanes& other) const {
    LaneMask out = 0;
    for (std::size_t i = 0; i < parts; ++i) {
      out |= bits_of(hn::Eq(parts_[i], other.parts_[i])) << (i * width);
    }
    return out;
  }

 private:
  static HWY_INLINE LaneMask bits_of(hn::Mask<Tag> mask) {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
    return static_cast<LaneMask>(bits);
  }

  hn::Vec<Tag> parts_[parts];
};

/// Calls `visit(Lanes<double, n>(), offset, spread)` along one agent's vector. With 16 lanes each
/// step is a coordinate. With one it is a pack of coordinates where they come in packs, and `spread
/// * mask` then turns the lane's bit into the pack's.
template <std::size_t lanes, class Visit>
HWY_INLINE void for_each_row(std::size_t stride, const Visit& visit) {
  if constexpr (lanes == 1) {
    if (stride % pack_size == 0) {
      for (std::size_t i = 0; i < stride; i += pack_size) {
        visit(Lanes<double, pack_size>(), i, LaneMask{0xFF});
      }
      return;
    }
  }
  for (std::size_t i = 0; i < stride; i += lanes) visit(Lanes<double, lanes>(), i, LaneMask{1});
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
