#include "base/kernels/pulls.hpp"

#include <span>

#include "base/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/pulls.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/pulls-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

using std::size_t;

/// The lanes of one vector whose bits are set, counted from `first`.
HWY_INLINE auto lanes_in(LaneMask mask, size_t first) {
  const auto bits = static_cast<std::uint8_t>(mask >> first & ((1U << doubles_at_once) - 1));
  const std::array<std::uint8_t, 8> padded{bits};
  return hn::LoadMaskBits(doubles, padded.data());
}

template <bool by_differences, bool has_shares>
void mix_wide(const SampledMatrix matrix, size_t stride, AgentRange agents, const double* messages,
              double* HWY_RESTRICT out) {
  constexpr size_t vectors = wide_lanes / doubles_at_once;
  const auto weighted = [&](double weight, size_t agent, size_t lane) HWY_ATTR {
    const Doubles plain = hn::Set(doubles, weight);
    if constexpr (!has_shares) return plain;
    return hn::Mul(plain, hn::LoadU(doubles, matrix.shares + agent * wide_lanes + lane));
  };
  for (size_t agent = agents.first; agent < agents.end(); ++agent) {
    for (size_t row = 0; row < stride; row += wide_lanes, out += wide_lanes) {
      Doubles own[vectors], sums[vectors];
      for (size_t v = 0, i = 0; v < vectors; ++v, i += doubles_at_once) {
        own[v] = hn::Load(doubles, messages + agent * stride + row + i);
        sums[v] = hn::Mul(own[v], by_differences ? hn::Set(doubles, matrix.own_weight)
                                                 : weighted(matrix.own_weight, agent, i));
      }
      for (size_t link = matrix.first_link[agent]; link < matrix.first_link[agent + 1]; ++link) {
        const size_t sender = matrix.sender[link];
        for (size_t v = 0, i = 0; v < vectors; ++v, i += doubles_at_once) {
          Doubles term = hn::Load(doubles, messages + sender * stride + row + i);
          if constexpr (by_differences) term = hn::Sub(term, own[v]);
          sums[v] =
              hn::MulAdd(weighted(matrix.weight[link], by_differences ? agent : sender, i),
                         hn::IfThenElseZero(lanes_in(matrix.present[link], i), term), sums[v]);
        }
      }
      for (size_t v = 0; v < vectors; ++v) hn::Store(sums[v], doubles, out + v * doubles_at_once);
    }
  }
}

template <CellForm form>
void mix_single(const SampledMatrix& matrix, const Shape& shape, AgentRange agents,
                const double* messages, double* out) {
  thread_local std::vector<Pull> of_thread;
  thread_local AlignedVector<double> zeros;
  std::vector<Pull>& pulls = of_thread;
  if (!matrix.by_differences) zeros.resize(std::max(zeros.size(), shape.stride));
  const auto share = [&](size_t agent) {
    return matrix.shares == nullptr ? 1 : matrix.shares[agent];
  };
  for (size_t agent = agents.first; agent < agents.end(); ++agent, out += shape.stride) {
    const size_t first = matrix.first_link[agent];
    const size_t end = matrix.first_link[agent + 1];
    if (pulls.size() < end - first) pulls.resize(end - first);
    const double* own = messages + agent * shape.stride;
    size_t count = 0;
    for (size_t link = first; link < end; ++link) {
      const size_t sender = matrix.sender[link];
      // An absent link's entry is overwritten by the next.
      pulls[count] = {messages + sender * shape.stride, matrix.by_differences ? own : zeros.data(),
                      matrix.weight[link] * share(matrix.by_differences ? agent : sender)};
      count += matrix.present[link];
    }
    add_pulls<form>(
        shape, matrix.own_weight * (matrix.by_differences ? 1 : share(agent)), own, 0, count,
        [&](size_t i) HWY_ATTR { return pulls[i]; }, out);
  }
}

}  // namespace

void sum_long_pulls(const Shape& shape, double own_weight, const double* own,
                    std::span<const Pull> pulls, double* out) {
  // With one loop for two links, each of its loads follows one vector, which the processor
  // foresees.
  add_pulls<CellForm::packs>(
      shape, own_weight, own, 0, pulls.size(), [&](size_t i) HWY_ATTR { return pulls[i]; }, out);
}

void mix_sampled(const SampledMatrix& matrix, const Shape& shape, AgentRange agents,
                 const double* messages, double* out) {
  if (shape.lanes == 1) {
    return with_cell_form(
        shape, [&](auto form) HWY_ATTR { mix_single<form>(matrix, shape, agents, messages, out); });
  }
  const bool has_shares = matrix.shares != nullptr;
  const auto mix = matrix.by_differences
                       ? (has_shares ? mix_wide<true, true> : mix_wide<true, false>)
                       : (has_shares ? mix_wide<false, true> : mix_wide<false, false>);
  mix(matrix, shape.stride, agents, messages, out);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

void LongPullSum::finish(double own_weight, const double* own, double* out) {
  EDAS_KERNEL(sum_long_pulls)(shape_, own_weight, own, pulls_, out);
  pulls_.clear();
}

void mix_sampled(const SampledMatrix& matrix, const Shape& shape, AgentRange agents,
                 const double* messages, double* out) {
  EDAS_KERNEL(mix_sampled)(matrix, shape, agents, messages, out);
}

}  // namespace edas
#endif
