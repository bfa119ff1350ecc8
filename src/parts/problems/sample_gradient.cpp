#include "parts/problems/sample_gradient.hpp"

#include <array>
#include <cmath>
#include <span>

#include "base/kernels/draws.hpp"
#include "base/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "parts/problems/sample_gradient.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// Needs highway.h before it.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;
using std::uint32_t;

using Tag = hn::CappedTag<double, pack_size>;
using Doubles = hn::Vec<Tag>;
constexpr Tag dd;
constexpr size_t width = hn::MaxLanes(dd);

HWY_INLINE Doubles load_pixels(const std::uint8_t* from) {
  const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), from);
  return hn::PromoteTo(dd, hn::PromoteTo(hn::Rebind<std::int32_t, Tag>(), bytes));
}

HWY_INLINE double dot(const double* features, const double* x, size_t count) {
  Doubles sums[4] = {hn::Zero(dd), hn::Zero(dd), hn::Zero(dd), hn::Zero(dd)};
  size_t j = 0;
  for (; j + 4 * width <= count; j += 4 * width) {
    for (size_t v = 0; v < 4; ++v) {
      const size_t at = j + v * width;
      sums[v] = hn::MulAdd(hn::LoadU(dd, features + at), hn::LoadU(dd, x + at), sums[v]);
    }
  }
  for (; j + width <= count; j += width) {
    sums[0] = hn::MulAdd(hn::LoadU(dd, features + j), hn::LoadU(dd, x + j), sums[0]);
  }
  const Doubles all = hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3]));
  double sum = hn::GetLane(hn::SumOfLanes(dd, all));
  for (; j < count; ++j) sum += features[j] * x[j];
  return sum;
}

/// What a sample's gradient is added to: the regulariser's for the first, and then the sum so far.
struct Base {
  double factor;
  const double* values;
};

HWY_INLINE void add_scaled(Base base, double slope, const double* features, size_t count,
                           double* out) {
  size_t j = 0;
#pragma GCC unroll 2
  for (; j + width <= count; j += width) {
    const Doubles start = hn::Mul(hn::Set(dd, base.factor), hn::LoadU(dd, base.values + j));
    hn::StoreU(hn::MulAdd(hn::Set(dd, slope), hn::LoadU(dd, features + j), start), dd, out + j);
  }
  for (; j < count; ++j) out[j] = base.factor * base.values[j] + slope * features[j];
}

HWY_INLINE void copy_base(Base base, size_t count, double* out) {
  if (base.values == out) return;
  const Doubles factor = hn::Set(dd, base.factor);
#pragma GCC unroll 4
  for (size_t j = 0; j < count; j += width)
    hn::Store(hn::Mul(factor, hn::Load(dd, base.values + j)), dd, out + j);
}

/// An image's packs that are not blank, and the few pixels after its last whole pack.
struct Image {
  Image(const SampledCost& cost, size_t row)
      : packs(cost.packs.data() + cost.first_pack[row],
              cost.packs.data() + cost.first_pack[row + 1]),
        count(cost.shards.pixels_per_row),
        whole(count / pack_size * pack_size),
        pixels(cost.shards.pixels.data() + row * count),
        has_bias(cost.shards.dimension > count) {}

  std::span<const PixelPack> packs;
  size_t count, whole;
  const std::uint8_t* pixels;
  bool has_bias;
};

HWY_INLINE double prediction_of(const SampledCost& cost, size_t row, const double* x) {
  const Shards& shards = cost.shards;
  if (shards.storage == Shards::Storage::dense)
    return dot(shards.values.data() + row * shards.dimension, x, shards.dimension);
  if (shards.storage == Shards::Storage::sparse) {
    double prediction = 0;
    for (size_t e = shards.first_entry[row]; e < shards.first_entry[row + 1]; ++e)
      prediction += shards.values[e] * x[shards.column[e]];
    return prediction;
  }
  const Image image(cost, row);
  Doubles sum = hn::Zero(dd);
  for (const PixelPack& pack : image.packs) {
    Doubles product = hn::Mul(load_pixels(pack.pixels.data()), hn::Load(dd, x + pack.column));
    for (size_t j = width; j < pack_size; j += width) {
      product =
          hn::MulAdd(load_pixels(&pack.pixels[j]), hn::Load(dd, x + pack.column + j), product);
    }
    sum = hn::Add(sum, product);
  }
  double product = hn::GetLane(hn::SumOfLanes(dd, sum));
  for (size_t j = image.whole; j < image.count; ++j) product += image.pixels[j] * x[j];
  return shards.pixel_scale * product + (image.has_bias ? x[image.count] : 0);
}

/// out = base + slope * the row's features.
HWY_INLINE void add_row(const SampledCost& cost, size_t row, double slope, Base base, double* out) {
  const Shards& shards = cost.shards;
  const size_t p = shards.dimension;
  if (shards.storage == Shards::Storage::dense)
    return add_scaled(base, slope, shards.values.data() + row * p, p, out);
  copy_base(base, p, out);
  if (shards.storage == Shards::Storage::sparse) {
    for (size_t e = shards.first_entry[row]; e < shards.first_entry[row + 1]; ++e)
      out[shards.column[e]] += slope * shards.values[e];
    return;
  }
  const Image image(cost, row);
  const double step = slope * shards.pixel_scale;
  for (const PixelPack& pack : image.packs) {
    double* to = out + pack.column;
    for (size_t j = 0; j < pack_size; j += width) {
      hn::Store(hn::MulAdd(hn::Set(dd, step), load_pixels(&pack.pixels[j]), hn::Load(dd, to + j)),
                dd, to + j);
    }
  }
  for (size_t j = image.whole; j < image.count; ++j) out[j] += step * image.pixels[j];
  if (image.has_bias) out[image.count] += slope;
}

/// A sample is a cache miss that the hardware cannot foresee. It does follow a row once that
/// starts.
/// Inlined, because GCC drops a call to a function that only prefetches.
HWY_INLINE void prefetch_row(const SampledCost& cost, size_t row) {
  const Shards& shards = cost.shards;
  constexpr size_t cache_line = 64;
  constexpr size_t most = 16 * cache_line;
  if (shards.storage == Shards::Storage::sparse) return;
  const bool dense = shards.storage == Shards::Storage::dense;
  const void* first = dense ? static_cast<const void*>(&shards.values[row * shards.dimension])
                            : cost.packs.data() + cost.first_pack[row];
  const size_t bytes = dense
                           ? shards.dimension * sizeof(double)
                           : (cost.first_pack[row + 1] - cost.first_pack[row]) * sizeof(PixelPack);
  for (size_t i = 0; i < std::min(bytes + cache_line, most); i += cache_line) {
    __builtin_prefetch(static_cast<const char*>(first) + i);
  }
  __builtin_prefetch(&shards.targets[row]);
}

/// An agent's word in a batch of one trial. A block serves four agents, so the last two are kept.
uint32_t single_word(const Tile& tile, size_t agent, uint32_t iteration, size_t sample) {
  struct Kept {
    std::array<std::uint64_t, 3> address{~std::uint64_t{0}};
    PhiloxBlock words{};
  };
  thread_local std::array<Kept, 2> last;
  const std::array<std::uint64_t, 3> address{agent / 4 << 32 | tile.draws.first_trial,
                                             sample << 32 | iteration, tile.draws.seed};
  Kept& kept = last[agent / 4 % 2];
  if (kept.address[0] != address[0] || kept.address[1] != address[1] ||
      kept.address[2] != address[2]) {
    kept = {address, sample_block(tile, agent, 0, iteration, sample)};
  }
  return kept.words[agent % 4];
}

/// A few samples, which go through each stage together. One alone would wait for its sum, and then
/// for the exponential of that.
class SampleQueue {
 public:
  struct Sample {
    size_t row;
    double share;
    Base base;
    const double* x;
    double* out;
  };

  explicit SampleQueue(const SampledCost& cost) : cost_(cost) {}

  void add(const Sample& sample) {
    samples_[count_++] = sample;
    if (count_ == most) flush();
  }

  void flush() {
    std::array<double, most> slopes{};
    for (size_t i = 0; i < count_; ++i)
      slopes[i] = prediction_of(cost_, samples_[i].row, samples_[i].x);
    for (size_t i = 0; i < count_; ++i) {
      slopes[i] = samples_[i].share *
                  slope_of(cost_.loss, slopes[i], cost_.shards.targets[samples_[i].row]);
    }
    for (size_t i = 0; i < count_; ++i)
      add_row(cost_, samples_[i].row, slopes[i], samples_[i].base, samples_[i].out);
    count_ = 0;
  }

  static constexpr size_t most = 4;

 private:
  const SampledCost& cost_;
  std::array<Sample, most> samples_;
  size_t count_ = 0;
};

/// One trial: the coordinates are the vector lanes.
void single_gradient(const SampledCost& cost, const Tile& tile, const double* x, double* out) {
  const Shards& shards = cost.shards;
  const size_t stride = tile.shape.stride;
  SampleQueue queue(cost);
  for (size_t a = 0; a < tile.agents.count; ++a, x += stride, out += stride) {
    if (tile.acting_lanes(a) == 0) continue;
    const size_t agent = tile.agents.first + a;
    const size_t samples = cost.batch == 0 ? shard_size(shards, agent) : cost.batch;
    const uint32_t iteration = tile.iteration_of(a, 0);
    Base base{cost.regularization, x};
    for (size_t sample = 0; sample < samples; ++sample) {
      size_t row = shards.first_row[agent] + sample;
      if (cost.batch != 0) {
        row = chosen_row(shards, agent, single_word(tile, agent, iteration, sample));
        size_t next = agent + (samples == 1 ? SampleQueue::most : 1);
        if (tile.listed != nullptr) next = tile.listed->next_agent;
        if (next < shards.agents()) {
          const uint32_t its = tile.listed != nullptr ? tile.listed->next_iteration : iteration;
          prefetch_row(cost, chosen_row(shards, next, single_word(tile, next, its, sample)));
        }
      }
      queue.add({row, 1 / static_cast<double>(samples), base, x, out});
      base = {1, out};
    }
  }
  queue.flush();
}

/// Adds, in each of 16 lanes, the gradient on that lane's own row.
void add_lane_samples(const SampledCost& cost, const size_t* rows, double share, Base base,
                      const double* x, double* out) {
  const size_t p = cost.shards.dimension;
  alignas(64) double features[wide_dimension * wide_lanes];
  alignas(64) double targets[wide_lanes];
  for (size_t lane = 0; lane < wide_lanes; ++lane) {
    const double* row = cost.shards.values.data() + rows[lane] * p;
    for (size_t j = 0; j < p; ++j) features[j * wide_lanes + lane] = row[j];
    targets[lane] = cost.shards.targets[rows[lane]];
  }
  for (size_t lane = 0; lane < wide_lanes; lane += width) {
    Doubles prediction = hn::Zero(dd);
    for (size_t i = lane; i < p * wide_lanes; i += wide_lanes) {
      prediction = hn::MulAdd(hn::Load(dd, features + i), hn::Load(dd, x + i), prediction);
    }
    const Doubles target = hn::Load(dd, targets + lane);
    Doubles slope = hn::Sub(prediction, target);
    if (cost.loss == Loss::logistic) {
      const Doubles bound = hn::Set(dd, 700);  // the range of Highway's Exp
      const Doubles margin = hn::Clamp(hn::Mul(target, prediction), hn::Neg(bound), bound);
      slope = hn::Div(hn::Neg(target), hn::Add(hn::Set(dd, 1), hn::Exp(dd, margin)));
    } else if (cost.loss == Loss::hinge) {
      const Doubles shortfall = hn::NegMulAdd(target, prediction, hn::Set(dd, 1));
      slope = hn::Mul(hn::Neg(target), hn::Clamp(shortfall, hn::Zero(dd), hn::Set(dd, 1)));
    }
    slope = hn::Mul(slope, hn::Set(dd, share));
    for (size_t i = lane; i < p * wide_lanes; i += wide_lanes) {
      const Doubles start = hn::Mul(hn::Set(dd, base.factor), hn::Load(dd, base.values + i));
      hn::Store(hn::MulAdd(slope, hn::Load(dd, features + i), start), dd, out + i);
    }
  }
}

const uint32_t* lane_words(const Tile& tile, size_t sample) {
  if (tile.lane_iterations == nullptr) {
    return edas::draw_words({tile.draws.sample_key, tile.draws.first_trial, tile.iteration_of(0, 0),
                             static_cast<uint32_t>(sample)},
                            wide_lanes, tile.agents.first, tile.agents.count, tile.scratch);
  }
  auto* words = tile.scratch.take<uint32_t>(tile.agents.count * wide_lanes);
  tile.for_each_acting([&](size_t a, size_t lane) {
    const size_t agent = tile.agents.first + a;
    words[a * wide_lanes + lane] =
        sample_block(tile, agent, lane, tile.iteration_of(a, lane), sample)[agent % 4];
  });
  return words;
}

/// Few features: the trials are the vector lanes.
void wide_gradient(const SampledCost& cost, const Tile& tile, const double* x, double* out) {
  const Shards& shards = cost.shards;
  size_t most_samples = cost.batch;
  for (size_t a = 0; cost.batch == 0 && a < tile.agents.count; ++a) {
    most_samples = std::max(most_samples, shard_size(shards, tile.agents.first + a));
  }
  for (size_t sample = 0; sample < most_samples; ++sample) {
    const Scratch::Frame frame(tile.scratch);
    const uint32_t* words = cost.batch == 0 ? nullptr : lane_words(tile, sample);
    for (size_t a = 0; a < tile.agents.count; ++a) {
      const size_t agent = tile.agents.first + a;
      const size_t samples = cost.batch == 0 ? shard_size(shards, agent) : cost.batch;
      if (sample >= samples || tile.acting_lanes(a) == 0) continue;
      size_t rows[wide_lanes];
      for (size_t lane = 0; lane < wide_lanes; ++lane) {
        rows[lane] = words == nullptr ? shards.first_row[agent] + sample
                                      : chosen_row(shards, agent, words[a * wide_lanes + lane]);
      }
      const size_t at = a * tile.shape.stride;
      const Base base = sample == 0 ? Base{cost.regularization, x + at} : Base{1, out + at};
      add_lane_samples(cost, rows, 1 / static_cast<double>(samples), base, x + at, out + at);
    }
  }
}

}  // namespace

void sample_gradient(const SampledCost& cost, const Tile& tile, const double* x, double* out) {
  if (tile.shape.lanes == 1) return single_gradient(cost, tile, x, out);
  wide_gradient(cost, tile, x, out);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

void sample_gradient(const SampledCost& cost, const Tile& tile, const double* x, double* out) {
  EDAS_KERNEL(sample_gradient)(cost, tile, x, out);
}

}  // namespace edas
#endif
