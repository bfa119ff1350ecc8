#include "parts/problems/quadratic_gradient.hpp"

#include <algorithm>

#include "base/kernels/draws.hpp"
#include "base/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "parts/problems/quadratic_gradient.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;

constexpr hn::CappedTag<double, pack_size> dd;
constexpr hn::CappedTag<double, 1> d1;
constexpr size_t width = hn::MaxLanes(dd);

template <class D>
HWY_INLINE void gradient_at(D d, hn::Vec<D> curvature, hn::Vec<D> center, double noise,
                            const float* normal, const double* x, double* out) {
  const auto z = hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, D>(), normal));
  const auto exact = hn::Mul(curvature, hn::Sub(hn::LoadU(d, x), center));
  hn::StoreU(hn::MulAdd(hn::Set(d, noise), z, exact), d, out);
}

/// Along `count` numbers of one trial, which share a curvature or have one each.
template <bool shared>
HWY_INLINE void gradient_along(size_t count, const double* curvature, const double* centers,
                               double noise, const float* normals, const double* x, double* out) {
  const double h = *curvature;
  size_t i = 0;
  for (; i + width <= count; i += width) {
    gradient_at(dd, shared ? hn::Set(dd, h) : hn::LoadU(dd, curvature + i),
                hn::LoadU(dd, centers + i), noise, normals + i, x + i, out + i);
  }
  for (; i < count; ++i) {
    gradient_at(d1, hn::Set(d1, shared ? h : curvature[i]), hn::Set(d1, centers[i]), noise,
                normals + i, x + i, out + i);
  }
}

const float* zeros(const Tile& tile) {
  auto* out = tile.scratch.take<float>(tile.size());
  std::fill_n(out, tile.size(), 0.0F);
  return out;
}

}  // namespace

void quadratic_gradient(const QuadraticModel& model, const Tile& tile, const double* x,
                        double* out) {
  const double noise = model.noise;
  const float* normals = noise == 0 ? zeros(tile) : edas::draw_normals(tile);
  const size_t p = model.dimension;
  const size_t agents = tile.agents.count;
  const size_t stride = tile.shape.stride;
  const size_t curvature_step = model.curvature.size() == 1 ? 0 : 1;
  const double* curvature = model.curvature.data() + tile.agents.first * curvature_step;
  const double* centers = model.centers.data() + tile.agents.first * p;

  if (tile.shape.lanes == wide_lanes) {
    for (size_t row = 0, coordinate = 0; row < agents * p; ++row) {
      const auto h = hn::Set(dd, *curvature);
      const auto center = hn::Set(dd, centers[row]);
      for (size_t lane = 0; lane < wide_lanes; lane += width) {
        const size_t i = row * wide_lanes + lane;
        gradient_at(dd, h, center, noise, normals + i, x + i, out + i);
      }
      if (++coordinate == p) {
        coordinate = 0;
        curvature += curvature_step;
      }
    }
  } else if (curvature_step == 0 && stride == p) {
    gradient_along<true>(agents * p, curvature, centers, noise, normals, x, out);
  } else if (p == 1) {
    gradient_along<false>(agents, curvature, centers, noise, normals, x, out);
  } else {
    for (size_t a = 0; a < agents; ++a) {
      gradient_along<true>(p, curvature + a * curvature_step, centers + a * p, noise,
                           normals + a * p, x + a * stride, out + a * stride);
    }
  }
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

void quadratic_gradient(const QuadraticModel& model, const Tile& tile, const double* x,
                        double* out) {
  EDAS_KERNEL(quadratic_gradient)(model, tile, x, out);
}

}  // namespace edas
#endif
