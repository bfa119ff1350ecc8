// The sums of pulls.hpp, for kernels that find each link's pull in their own way. They round as
// those of stencil.hpp do.
//
// Highway's include guard: the file is read once per instruction set.
#if defined(EDAS_KERNELS_PULLS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EDAS_KERNELS_PULLS_INL
#undef EDAS_KERNELS_PULLS_INL
#else
#define EDAS_KERNELS_PULLS_INL
#endif

#include "base/kernels/cells-inl.hpp"
#include "base/kernels/pulls.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

constexpr hn::CappedTag<double, pack_size> doubles;
constexpr std::size_t doubles_at_once = hn::MaxLanes(doubles);
using Doubles = hn::Vec<std::remove_const_t<decltype(doubles)>>;

/// How the numbers of one cell's vector lie.
enum class CellForm { one_number, strided, packs };

template <class Action>
HWY_INLINE void with_cell_form(const Shape& shape, const Action& action) {
  if (shape.dimension == 1) return action(std::integral_constant<CellForm, CellForm::one_number>());
  if (shape.lanes == 1 && shape.stride % pack_size == 0)
    return action(std::integral_constant<CellForm, CellForm::packs>());
  action(std::integral_constant<CellForm, CellForm::strided>());
}

template <class D>
HWY_INLINE hn::Vec<D> add_pull(D d, hn::Vec<D> sum, const Pull& pull, std::size_t i) {
  return hn::MulAdd(hn::Set(d, pull.weight),
                    hn::Sub(hn::LoadU(d, pull.theirs + i), hn::LoadU(d, pull.base + i)), sum);
}

/// For one cell, out = own_weight * own + the sum of `pull_of(link)` for first <= link < end.
template <CellForm form, class PullOf>
HWY_INLINE void add_pulls(const Shape& shape, double own_weight, const double* own,
                          std::size_t first, std::size_t end, const PullOf& pull_of, double* out) {
  if constexpr (form == CellForm::packs) {
    // Two links a pass, so that their vectors come from memory side by side.
    std::size_t link = first;
    do {
      const Pull none{own, own, 0};
      const Pull one = link < end ? pull_of(link) : none;
      const Pull two = link + 1 < end ? pull_of(link + 1) : none;
      const double* so_far = link == first ? own : out;
      const Doubles factor = hn::Set(doubles, link == first ? own_weight : 1);
      for (std::size_t i = 0, size = shape.stride; i < size; i += doubles_at_once) {
        const Doubles start = hn::Mul(factor, hn::Load(doubles, so_far + i));
        hn::Store(add_pull(doubles, add_pull(doubles, start, one, i), two, i), doubles, out + i);
      }
    } while ((link += 2) < end);
  } else {
    const hn::CappedTag<double, 1> d;
    const std::size_t size = form == CellForm::one_number ? 1 : shape.dimension * shape.lanes;
    const std::size_t step = form == CellForm::one_number ? 1 : shape.lanes;
    for (std::size_t i = 0; i < size; i += step) {
      auto sum = hn::Set(d, own_weight * own[i]);
      for (std::size_t link = first; link < end; ++link) sum = add_pull(d, sum, pull_of(link), i);
      out[i] = hn::GetLane(sum);
    }
  }
}

/// Bytes of consecutive cells, as numbers that can choose between doubles.
HWY_INLINE auto widen(const std::uint8_t* bytes) {
  return load_bytes(hn::RebindToSigned<std::remove_const_t<decltype(doubles)>>(), bytes);
}

template <class Wide>
HWY_INLINE Doubles choose_where(Wide values, std::int64_t wanted, Doubles then, Doubles otherwise) {
  const auto holds = hn::Eq(values, hn::Set(hn::DFromV<Wide>(), wanted));
  return hn::IfThenElse(hn::RebindMask(doubles, holds), then, otherwise);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
