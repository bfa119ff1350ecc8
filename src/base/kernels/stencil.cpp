#include "base/kernels/stencil.hpp"

#include "base/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/stencil.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;

constexpr hn::CappedTag<double, pack_size> dd;
constexpr size_t width = hn::MaxLanes(dd);

/// Mixes `vectors` vectors. Every path adds the taps in the same order, and so rounds alike.
template <bool by_differences, size_t vectors, class D>
HWY_INLINE void mix_at(D d, double own_weight, const Tap* HWY_RESTRICT taps, size_t tap_count,
                       const double* HWY_RESTRICT own, double* HWY_RESTRICT out) {
  constexpr size_t step = hn::MaxLanes(D());
  hn::Vec<D> mine[vectors];
  hn::Vec<D> sum[vectors];
  for (size_t v = 0; v < vectors; ++v) {
    mine[v] = hn::LoadU(d, own + v * step);
    sum[v] = hn::Mul(hn::Set(d, own_weight), mine[v]);
  }
  for (size_t t = 0; t < tap_count; ++t) {
    for (size_t v = 0; v < vectors; ++v) {
      auto theirs = hn::LoadU(d, own + taps[t].offset + v * step);
      if constexpr (by_differences) theirs = hn::Sub(theirs, mine[v]);
      sum[v] = hn::MulAdd(hn::Set(d, taps[t].weight), theirs, sum[v]);
    }
  }
  for (size_t v = 0; v < vectors; ++v) hn::StoreU(sum[v], d, out + v * step);
}

template <bool by_differences>
HWY_INLINE void mix_run(size_t numbers, double own_weight, const Tap* taps, size_t tap_count,
                        const double* own, double* out) {
  size_t i = 0;
  for (; i + 2 * width <= numbers; i += 2 * width) {
    mix_at<by_differences, 2>(dd, own_weight, taps, tap_count, own + i, out + i);
  }
  if (i + width <= numbers) {
    mix_at<by_differences, 1>(dd, own_weight, taps, tap_count, own + i, out + i);
    i += width;
  }
  for (; i < numbers; ++i) {
    mix_at<by_differences, 1>(hn::CappedTag<double, 1>(), own_weight, taps, tap_count, own + i,
                              out + i);
  }
}

/// With the degree known, the taps stay in registers.
template <bool by_differences, size_t degree>
HWY_INLINE void mix_long_run(const StencilRun& run, const Tap* taps, const double* own,
                             double* out) {
  Tap copies[degree];
  for (size_t t = 0; t < degree; ++t) copies[t] = taps[t];
  // The usual weight is spelt out, so that the compiler drops its product.
  if (run.own_weight == 1) return mix_run<by_differences>(run.numbers, 1, copies, degree, own, out);
  mix_run<by_differences>(run.numbers, run.own_weight, copies, degree, own, out);
}

template <bool by_differences>
void mix_runs(std::span<const StencilRun> runs, const Tap* taps, const double* own, double* out) {
  for (const StencilRun& run : runs) {
    if (run.numbers > wide_lanes && run.taps == 2) {
      mix_long_run<by_differences, 2>(run, taps, own, out);
    } else if (run.numbers > wide_lanes && run.taps == 4) {
      mix_long_run<by_differences, 4>(run, taps, own, out);
    } else {
      mix_run<by_differences>(run.numbers, run.own_weight, taps, run.taps, own, out);
    }
    taps += run.taps;
    own += run.numbers;
    out += run.numbers;
  }
}

}  // namespace

void mix_stencils(std::span<const StencilRun> runs, const Tap* taps, bool by_differences,
                  const double* own, double* out) {
  if (by_differences) return mix_runs<true>(runs, taps, own, out);
  mix_runs<false>(runs, taps, own, out);
}

void mix_packs(std::span<const PatchPack> packs, const PatchTaps* taps, const double* weights,
               bool by_differences, const double* sources, double* out) {
  constexpr size_t vectors = pack_size / width;
  const double* own = sources;
  // Single loads, since on many processors the instruction that gathers is slower than they are.
  const auto gather = [](const double* table, const std::uint16_t* places) HWY_ATTR {
    alignas(64) double values[width];
    for (size_t i = 0; i < width; ++i) values[i] = table[places[i]];
    return hn::Load(dd, values);
  };
  for (const PatchPack& pack : packs) {
    decltype(hn::Zero(dd)) bases[vectors], sums[vectors];
    for (size_t v = 0; v < vectors; ++v) {
      const auto mine = hn::Load(dd, own + v * width);
      bases[v] = by_differences ? mine : hn::Zero(dd);
      sums[v] = hn::Mul(gather(weights, &pack.own_weights[v * width]), mine);
    }
    for (const PatchTaps& tap : std::span(taps, pack.taps)) {
      for (size_t v = 0; v < vectors; ++v) {
        const auto pull = hn::Sub(gather(sources, &tap.sources[v * width]), bases[v]);
        sums[v] = hn::MulAdd(gather(weights, &tap.weights[v * width]), pull, sums[v]);
      }
    }
    for (size_t v = 0; v < vectors; ++v) hn::Store(sums[v], dd, out + v * width);
    taps += pack.taps;
    own += pack_size;
    out += pack_size;
  }
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

void mix_stencils(std::span<const StencilRun> runs, const Tap* taps, bool by_differences,
                  const double* own, double* out) {
  EDAS_KERNEL(mix_stencils)(runs, taps, by_differences, own, out);
}

void mix_packs(std::span<const PatchPack> packs, const PatchTaps* taps, const double* weights,
               bool by_differences, const double* sources, double* out) {
  EDAS_KERNEL(mix_packs)(packs, taps, weights, by_differences, sources, out);
}

}  // namespace edas
#endif
