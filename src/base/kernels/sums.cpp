#include "base/kernels/sums.hpp"

#include "base/kernels/targets.hpp"
#include "base/kernels/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;

void add_columns(const double* values, size_t count, size_t period, double* sums) {
  const hn::CappedTag<double, pack_size> d;
  const size_t whole = count / period * period;
  for (size_t column = 0; column < period; column += hn::Lanes(d)) {
    // Two sums, so that an addition need not wait for the one before.
    auto even = hn::Load(d, sums + column);
    auto odd = hn::Zero(d);
    size_t i = column;
    for (; i + period < whole; i += 2 * period) {
      even = hn::Add(even, hn::Load(d, values + i));
      odd = hn::Add(odd, hn::Load(d, values + i + period));
    }
    if (i < whole) even = hn::Add(even, hn::Load(d, values + i));
    hn::Store(hn::Add(even, odd), d, sums + column);
  }
  for (size_t i = whole; i < count; ++i) sums[i - whole] += values[i];
}

void add_deviations(const double* values, size_t count, size_t period, const double* origin,
                    double* sums, double* squares) {
  const hn::CappedTag<double, pack_size> d;
  const size_t whole = count / period * period;
  for (size_t column = 0; column < period; column += hn::Lanes(d)) {
    const auto from = hn::Load(d, origin + column);
    auto sum = hn::Load(d, sums + column);
    auto square = hn::Load(d, squares + column);
    for (size_t i = column; i < whole; i += period) {
      const auto distance = hn::Sub(hn::Load(d, values + i), from);
      sum = hn::Add(sum, distance);
      square = hn::Add(square, hn::Mul(distance, distance));
    }
    hn::Store(sum, d, sums + column);
    hn::Store(square, d, squares + column);
  }
  for (size_t i = whole; i < count; ++i) {
    const double distance = values[i] - origin[i - whole];
    sums[i - whole] += distance;
    squares[i - whole] += distance * distance;
  }
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

void add_columns(const double* values, std::size_t count, std::size_t period, double* sums) {
  EDAS_KERNEL(add_columns)(values, count, period, sums);
}

void add_deviations(const double* values, std::size_t count, std::size_t period,
                    const double* origin, double* sums, double* squares) {
  EDAS_KERNEL(add_deviations)(values, count, period, origin, sums, squares);
}

}  // namespace edas
#endif
