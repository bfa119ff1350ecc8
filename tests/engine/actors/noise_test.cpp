#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/kernels/draws.hpp"
#include "support/rig.hpp"

namespace edas::test {
namespace {

std::vector<double> normals(std::uint64_t seed, std::uint32_t trial, std::size_t lanes,
                            AgentRange agents, Round round, std::size_t p = 1) {
  Scratch scratch;
  const Shape shape(p, lanes);
  const DrawSource draws(seed, agents.end(), trial);
  const float* first = draw_normals({shape, draws, scratch, agents, round});
  return {first, first + agents.count * p * lanes};
}

/// Box-Muller from its definition, in double precision.
double plain_normal(std::uint64_t seed, std::uint32_t trial, std::size_t item,
                    std::uint32_t round) {
  const PhiloxBlock words = philox({static_cast<std::uint32_t>(item / 4), trial, round, 0},
                                   derive_key(seed, purpose::gradient_noise));
  const std::uint32_t turn = words[item % 4 / 2 * 2 + 1];
  const auto u = static_cast<float>(words[item % 4 / 2 * 2] >> 1) + 0.5F;
  const double radius = std::sqrt(-2 * std::log(u * 0x1p-31));
  const double angle = static_cast<std::int32_t>(turn) * 0x1p-32 * std::numbers::pi;
  return radius * (item % 2 == 1 ? std::sin(angle) : std::cos(angle) * (turn % 2 == 1 ? -1 : 1));
}

/// Both the values and their squares are uncorrelated, to 4.5 standard errors.
void check_independent(const std::vector<double>& a, const std::vector<double>& b) {
  double products = 0;
  double square_products = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    products += a[i] * b[i];
    square_products += (a[i] * a[i] - 1) * (b[i] * b[i] - 1) / 2;
  }
  const double bound = 4.5 * std::sqrt(static_cast<double>(a.size()));
  CHECK(std::abs(products) < bound);
  CHECK(std::abs(square_products) < bound);
}

}  // namespace

TEST_CASE("Philox4x32-10 gives the known answers published with Random123") {
  CHECK(philox({0, 0, 0, 0}, {0, 0}) ==
        PhiloxBlock{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8});
  CHECK(philox({~0U, ~0U, ~0U, ~0U}, {~0U, ~0U}) ==
        PhiloxBlock{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd});
  const PhiloxKey key{0xa4093822, 0x299f31d0};
  const PhiloxBlock answer{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1};
  CHECK(philox({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, key) == answer);
  for_each_simd([&] {
    Scratch scratch;
    const std::uint32_t* words =
        draw_words({key, 0x85a308d3, 0x13198a2e, 0x03707344}, 1, 4 * 0x243f6a88UL, 4, scratch);
    CHECK(PhiloxBlock{words[0], words[1], words[2], words[3]} == answer);
  });
}

TEST_CASE("a draw depends on its address, not on the batch's shape or the instruction set") {
  for_each_simd([] {
    Random random(5, 0);
    for (int repeat = 0; repeat < 60; ++repeat) {
      const std::size_t lanes = repeat % 2 == 0 ? 1 : wide_lanes;
      const AgentRange agents{random.below(1000), 1 + random.below(90)};
      const std::size_t p = 1 + random.below(5);
      const auto trial = static_cast<std::uint32_t>(random.below(100));
      const std::vector<double> found = normals(9, trial, lanes, agents, repeat, p);
      std::vector<double> plain;
      for (std::size_t i = 0; i < found.size(); ++i) {
        plain.push_back(plain_normal(9, trial + static_cast<std::uint32_t>(i % lanes),
                                     agents.first * p + i / lanes, repeat));
      }
      CHECK(distance(found, plain) < 5e-7);
    }
  });
}

TEST_CASE("the Gaussian noise has the right moments, shape and tails") {
  for_each_simd([] {
    constexpr int rounds = 256;
    constexpr std::size_t agents = 2048;
    constexpr double count = rounds * agents * wide_lanes;
    std::array<double, 4> moments{};
    std::array<double, 48> bins{};  // a quarter of a deviation wide, from -6 to 6
    for (Round round = 0; round < rounds; ++round) {
      for (const double z : normals(1, 0, wide_lanes, {0, agents}, round)) {
        double power = 1;
        for (double& moment : moments) moment += power *= z;
        ++bins[static_cast<std::size_t>(std::clamp(4 * z + 24, 0.0, 47.0))];
      }
    }
    constexpr std::array<double, 4> expected{0, 1, 0, 3};
    constexpr std::array<double, 4> variance{1, 2, 15, 96};
    for (std::size_t m = 0; m < 4; ++m) {
      CHECK(std::abs(moments[m] / count - expected[m]) < 4 * std::sqrt(variance[m] / count));
    }
    const auto beyond = [](std::size_t bin) {
      return count * std::erfc((static_cast<double>(bin) / 4 - 6) / std::numbers::sqrt2) / 2;
    };
    double chi_square = 0;
    for (std::size_t bin = 6; bin < 42; ++bin) {
      const double share = beyond(bin) - beyond(bin + 1);
      chi_square += std::pow(bins[bin] - share, 2) / share;
    }
    CHECK(chi_square < 76);  // the 99.99% point for 36 degrees of freedom
    double tail = 0;
    for (std::size_t bin = 47; bin >= 36; --bin) {
      tail += bins[bin] + bins[47 - bin];
      CHECK(std::abs(tail - 2 * beyond(bin)) < 4 * std::sqrt(2 * beyond(bin)) + 1);
    }
  });
}

TEST_CASE("the noise is independent between agents, trials, rounds and seeds") {
  constexpr std::size_t count = 400'000;
  const std::vector<double> base = normals(1, 0, 1, {0, count}, 0);
  for (const std::size_t apart : {1, 2, 3, 4, 64})
    check_independent(base, normals(1, 0, 1, {apart, count}, 0));
  for (const std::uint32_t trial : {1, 2, 16})
    check_independent(base, normals(1, trial, 1, {0, count}, 0));
  for (const Round round : {1, 2, 256})
    check_independent(base, normals(1, 0, 1, {0, count}, round));
  for (const std::uint64_t seed : {2UL, 1 + (1UL << 32)})
    check_independent(base, normals(seed, 0, 1, {0, count}, 0));
  check_independent(normals(1, 1, 1, {0, count}, 0), normals(1, 0, 1, {0, count}, 1));
}

TEST_CASE("Random's streams have the distributions that they name") {
  Random random(3, purpose::graph);
  constexpr int count = 200'000;
  double uniform = 0, squares = 0, below = 0, high = 0;
  for (int i = 0; i < count; ++i) {
    uniform += random.uniform();
    squares += std::pow(random.normal(), 2);
    below += static_cast<double>(random.below(5));
    high += static_cast<double>(random.below(3UL << 40) >> 40);
  }
  CHECK(std::abs(uniform / count - 0.5) < 0.003);
  CHECK(std::abs(squares / count - 1) < 0.013);
  CHECK(std::abs(below / count - 2) < 0.013);
  CHECK(std::abs(high / count - 1) < 0.008);
}

}  // namespace edas::test
