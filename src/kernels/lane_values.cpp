#include "kernels/lane_values.hpp"

#include <algorithm>

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lane_values.cpp"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

using std::size_t;

const std::int64_t* acting_mask(const Tile& tile) {
  const size_t stride = tile.shape.stride;
  const size_t agents = tile.agents.count;
  const LaneMask* acting = tile.acting;
  auto* out = tile.scratch.take<std::int64_t>(tile.size());
  if (tile.shape.lanes == 1) {
    for (size_t agent = 0; agent < agents; ++agent) {
      std::fill_n(out + agent * stride, stride, -std::int64_t{acting[agent]});
    }
    return out;
  }
  for (size_t agent = 0; agent < agents; ++agent) {
    const auto mask = Lanes<std::int64_t, wide_lanes>(0).set(acting[agent], -1);
    for (size_t i = 0; i < stride; i += wide_lanes) mask.store(out + agent * stride + i);
  }
  return out;
}

const double* by_iteration(const Tile& tile, const double* table, Round first) {
  const size_t stride = tile.shape.stride;
  const size_t agents = tile.agents.count;
  const Round* iterations = tile.lane_iterations;
  auto* out = tile.scratch.take<double>(tile.size());
  if (tile.shape.lanes == 1) {
    for (size_t agent = 0; agent < agents; ++agent) {
      std::fill_n(out + agent * stride, stride, table[iterations[agent] - first]);
    }
    return out;
  }
  const hn::CappedTag<double, pack_size> d;
  const hn::RebindToSigned<std::remove_const_t<decltype(d)>> indices;
  const hn::Rebind<Round, std::remove_const_t<decltype(d)>> rounds;
  for (size_t agent = 0; agent < agents; ++agent) {
    for (size_t lane = 0; lane < wide_lanes; lane += hn::Lanes(d)) {
      const auto k = hn::LoadU(rounds, iterations + agent * wide_lanes + lane);
      const auto values =
          hn::GatherIndex(d, table, hn::PromoteTo(indices, hn::Sub(k, hn::Set(rounds, first))));
      for (size_t i = lane; i < stride; i += wide_lanes) {
        hn::Store(values, d, out + agent * stride + i);
      }
    }
  }
  return out;
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

const std::int64_t* acting_mask(const Tile& tile) { return EDAS_KERNEL(acting_mask)(tile); }

const double* by_iteration(const Tile& tile, const double* table, Round first) {
  return EDAS_KERNEL(by_iteration)(tile, table, first);
}

}  // namespace edas
#endif
