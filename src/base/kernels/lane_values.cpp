#include "base/kernels/lane_values.hpp"

#include <algorithm>
#include <array>

#include "base/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/lane_values.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/cells-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

using std::size_t;

const std::int64_t* acting_mask(const Tile& tile) {
  const size_t stride = tile.shape.stride;
  const size_t agents = tile.agents.count;
  const LaneMask* acting = tile.acting;
  auto* out = tile.scratch.take<std::int64_t>(tile.size());
  if (stride == 1) {
    for (size_t agent = 0; agent < agents; ++agent) out[agent] = -std::int64_t{acting[agent]};
  } else if (tile.shape.lanes == 1) {
    for (size_t agent = 0; agent < agents; ++agent)
      std::fill_n(out + agent * stride, stride, -std::int64_t{acting[agent]});
  } else {
    static constexpr auto bits = [] {
      std::array<std::int64_t, wide_lanes> of_lane{};
      for (size_t lane = 0; lane < wide_lanes; ++lane) of_lane[lane] = 1 << lane;
      return of_lane;
    }();
    const hn::CappedTag<std::int64_t, pack_size> d;
    for (size_t agent = 0; agent < agents; ++agent) {
      const auto mask = hn::Set(d, acting[agent]);
      for (size_t i = agent * stride; i < (agent + 1) * stride; i += wide_lanes) {
        for (size_t lane = 0; lane < wide_lanes; lane += hn::Lanes(d)) {
          const auto acts = hn::TestBit(mask, hn::LoadU(d, &bits[lane]));
          hn::Store(hn::VecFromMask(d, acts), d, out + i + lane);
        }
      }
    }
  }
  return out;
}

const double* by_iteration(const Tile& tile, const double* table, Round first) {
  const size_t stride = tile.shape.stride;
  const Round* iterations = tile.lane_iterations;
  auto* out = tile.scratch.take<double>(tile.size());
  if (tile.shape.dimension == 1) {
    for_each_acting_cell(
        tile, [=](size_t cell) HWY_ATTR { out[cell] = table[iterations[cell] - first]; });
    return out;
  }
  with_lanes(tile.shape.lanes, [&](auto lanes) HWY_ATTR {
    for_each_acting_cell(tile, [=](size_t cell) HWY_ATTR {
      const double value = table[iterations[cell] - first];
      double* vector = out + cell / lanes * stride;
      for (size_t i = cell % lanes; i < stride; i += lanes) vector[i] = value;
    });
  });
  return out;
}

std::uint64_t count_acting(const Tile& tile) {
  const LaneMask trials = (LaneMask{1} << tile.draws.trials) - 1;
  std::uint32_t count = 0;
  // Bits are added in pairs, then in fours and so on, which needs no instruction of its own.
  for (size_t agent = 0; agent < tile.agents.count; ++agent) {
    LaneMask sums = tile.acting[agent] & trials;
    sums -= sums >> 1 & 0x5555;
    sums = (sums & 0x3333) + (sums >> 2 & 0x3333);
    sums = (sums + (sums >> 4)) & 0x0F0F;
    count += (sums + (sums >> 8)) & 0xFF;
  }
  return count;
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

const std::int64_t* acting_mask(const Tile& tile) { return EDAS_KERNEL(acting_mask)(tile); }

const double* by_iteration(const Tile& tile, const double* table, Round first) {
  return EDAS_KERNEL(by_iteration)(tile, table, first);
}

std::uint64_t count_acting(const Tile& tile) {
  if (tile.acting == nullptr) return tile.agents.count * tile.draws.trials;
  return EDAS_KERNEL(count_acting)(tile);
}

}  // namespace edas
#endif
