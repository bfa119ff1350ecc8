#include <doctest/doctest.h>

#include <cmath>

#include "parts/problems/sample_gradient.hpp"
#include "support/rig.hpp"

namespace edas::test {
namespace {

constexpr std::size_t agents = 6;

/// Unequal shards of random features with a bias, and the same as plain rows.
struct Sample {
  Sample(Shards::Storage storage, std::size_t p) {
    Random random(p, 0);
    shards = {.storage = storage, .dimension = p, .first_entry = {0}};
    shards.pixel_scale = 0.01;
    shards.pixels_per_row = storage == Shards::Storage::pixels ? p - 1 : 0;
    for (std::size_t agent = 0; agent < agents; ++agent)
      shards.first_row.push_back(shards.rows() + 1 + agent);
    for (std::size_t i = 0; i < shards.rows() * p; ++i) {
      const bool bias = i % p == p - 1;
      const auto byte = static_cast<std::uint8_t>((i / 11 % 2) * random.below(256));
      rows.push_back(bias ? 1 : byte * 0.01);
      if (storage == Shards::Storage::pixels && !bias) shards.pixels.push_back(byte);
      if (storage == Shards::Storage::sparse && rows.back() != 0) {
        shards.values.push_back(rows.back());
        shards.column.push_back(static_cast<std::uint32_t>(i % p));
      }
      if (bias) shards.first_entry.push_back(shards.values.size());
      if (bias) shards.targets.push_back(random.below(2) == 0 ? 1 : -1);
    }
    if (storage == Shards::Storage::dense) shards.values = rows;
  }

  Shards shards;
  std::vector<double> rows;
};

std::vector<double> plain_gradient(const SampledCost& cost, const std::vector<double>& rows,
                                   const Tile& tile, std::size_t a, std::size_t lane,
                                   const std::vector<double>& x) {
  const std::size_t agent = tile.agents.first + a;
  const std::size_t size = agent + 1;
  const std::size_t count = cost.batch == 0 ? size : cost.batch;
  std::vector<double> g = x;
  for (double& value : g) value *= cost.regularization;
  for (std::uint32_t s = 0; s < count; ++s) {
    const std::uint32_t word = philox(
        {static_cast<std::uint32_t>(agent / 4),
         tile.draws.first_trial + static_cast<std::uint32_t>(lane), tile.iteration_of(a, lane), s},
        tile.draws.sample_key)[agent % 4];
    const std::size_t row =
        cost.shards.first_row[agent] + (cost.batch == 0 ? s : word * size >> 32);
    const double v = cost.shards.targets[row];
    double prediction = 0;
    for (std::size_t j = 0; j < x.size(); ++j) prediction += rows[row * x.size() + j] * x[j];
    const double slope =
        cost.loss == Loss::squared ? prediction - v : -v / (1 + std::exp(v * prediction));
    for (std::size_t j = 0; j < x.size(); ++j)
      g[j] += slope * rows[row * x.size() + j] / static_cast<double>(count);
  }
  return g;
}

void check_gradients(const SampledCost& cost, const std::vector<double>& rows, std::size_t lanes,
                     bool own_iterations) {
  Scratch scratch;
  Random random(4, 0);
  const Shape shape(cost.shards.dimension, lanes);
  const DrawSource draws(11, agents, 32);
  std::vector<Round> iterations(agents * lanes);
  for (Round& k : iterations) k = static_cast<Round>(random.below(9));
  const Tile tile{shape,           draws, scratch,
                  {1, agents - 1}, 3,     own_iterations ? iterations.data() : nullptr};
  const Vector x = tile.temporary();
  const Vector g = tile.temporary();
  for (std::size_t i = 0; i < tile.size(); ++i) x.target().data[i] = random.normal() / 2;
  sample_gradient(cost, tile, x.target().data, g.target().data);
  tile.for_each_acting([&](std::size_t a, std::size_t lane) {
    std::vector<double> point(shape.dimension);
    std::vector<double> found(shape.dimension);
    tile.read_lane(x, a, lane, point.data());
    tile.read_lane(g, a, lane, found.data());
    CHECK(distance(found, plain_gradient(cost, rows, tile, a, lane, point)) < 1e-13);
  });
}

}  // namespace

TEST_CASE("sampled gradients match their formulas in every storage, shape and instruction set") {
  using enum Dataset::Storage;
  const std::vector<std::pair<Shards::Storage, std::size_t>> kinds{
      {dense, 1},  {dense, 5},   {dense, 15},  {dense, 43}, {pixels, 4},
      {sparse, 3}, {pixels, 17}, {pixels, 78}, {sparse, 40}};
  for (const auto& kind : kinds) {
    const Sample sample(kind.first, kind.second);
    for (const Loss loss : {Loss::logistic, Loss::squared}) {
      for (const std::size_t batch : {0, 1, 3}) {
        const SampledCost cost{sample.shards, loss, 0.7, batch};
        for_each_simd([&] {
          for (const bool own_iterations : {false, true}) {
            check_gradients(cost, sample.rows, 1, own_iterations);
            if (kind.second < wide_dimension)
              check_gradients(cost, sample.rows, wide_lanes, own_iterations);
          }
        });
      }
    }
  }
}

}  // namespace edas::test
