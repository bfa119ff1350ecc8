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

std::uint64_t count_lanes(std::span<const LaneMask> masks, LaneMask counted) {
  std::uint32_t count = 0;
  // Bits are added in pairs, then in fours and so on, which needs no instruction of its own.
  for (const LaneMask mask : masks) {
    LaneMask sums = mask & counted;
    sums -= sums >> 1 & 0x5555;
    sums = (sums & 0x3333) + (sums >> 2 & 0x3333);
    sums = (sums + (sums >> 4)) & 0x0F0F;
    count += (sums + (sums >> 8)) & 0xFF;
  }
  return count;
}

size_t list_until(std::span<const Instant> instants, Instant end, size_t lanes,
                  std::uint32_t* cells, LaneMask* masks) {
  const hn::CappedTag<Instant, pack_size> d;
  std::uint32_t* next = cells;
  for (size_t first = 0; first < instants.size(); first += cells_at_once) {
    const size_t count = std::min(cells_at_once, instants.size() - first);
    std::uint64_t due = 0;
    size_t i = 0;
    for (; i + hn::MaxLanes(d) <= count; i += hn::MaxLanes(d)) {
      std::uint64_t bits = 0;
      hn::StoreMaskBits(d, hn::Lt(hn::LoadU(d, &instants[first + i]), hn::Set(d, end + 1)),
                        reinterpret_cast<std::uint8_t*>(&bits));
      due |= bits << i;
    }
    for (; i < count; ++i) due |= std::uint64_t{instants[first + i] <= end} << i;
    for_each_bit(due, first,
                 [&](size_t cell) HWY_ATTR { *next++ = static_cast<std::uint32_t>(cell); });
    with_lanes(lanes, [&](auto each) HWY_ATTR {
      for (size_t item = 0; item < count / each; ++item)
        *masks++ = due >> item * each & ((1U << each) - 1);
    });
  }
  return next - cells;
}

size_t list_later(std::span<const Round> rounds, const Round* limits, std::uint32_t* out) {
  size_t count = 0;
  if (out == nullptr) {
    Round any = 0;
    for (size_t i = 0; i < rounds.size(); ++i) any |= rounds[i] > limits[i] ? 1 : 0;
    return static_cast<size_t>(any);
  }
  for_each_vector<Round>(rounds.size(), [&](auto d, size_t first) HWY_ATTR {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(d, hn::Gt(hn::LoadU(d, &rounds[first]), hn::LoadU(d, limits + first)),
                      reinterpret_cast<std::uint8_t*>(&bits));
    for_each_bit(bits, first,
                 [&](size_t i) HWY_ATTR { out[count++] = static_cast<std::uint32_t>(i); });
  });
  return count;
}

template <class Time>
Time earliest(std::span<const Time> times) {
  Time least = std::numeric_limits<Time>::max();
  for (const Time time : times) least = std::min(least, time);
  return least;
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

const std::int64_t* acting_mask(const Tile& tile) { return EDAS_KERNEL(acting_mask)(tile); }

const double* by_iteration(const Tile& tile, const double* table, Round first) {
  return EDAS_KERNEL(by_iteration)(tile, table, first);
}

std::uint64_t count_lanes(std::span<const LaneMask> masks, LaneMask counted) {
  return EDAS_KERNEL(count_lanes)(masks, counted);
}

std::uint64_t count_acting(const Tile& tile) {
  if (tile.acting == nullptr) return tile.agents.count * tile.draws.trials;
  if (tile.listed != nullptr) return tile.listed->cells.size();
  return count_lanes({tile.acting, tile.agents.count}, (LaneMask{1} << tile.draws.trials) - 1);
}

std::size_t list_until(std::span<const Instant> instants, Instant end, std::size_t lanes,
                       std::uint32_t* cells, LaneMask* masks) {
  return EDAS_KERNEL(list_until)(instants, end, lanes, cells, masks);
}

std::size_t list_later(std::span<const Round> rounds, const Round* limits, std::uint32_t* out) {
  return EDAS_KERNEL(list_later)(rounds, limits, out);
}

template <class Time>
Time earliest(std::span<const Time> times) {
  return EDAS_KERNEL(earliest<Time>)(times);
}
template Round earliest(std::span<const Round>);
template Instant earliest(std::span<const Instant>);

}  // namespace edas
#endif
