// Draws in bulk, against the same draws made one at a time.
#include "base/kernels/draws.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "support/rig.hpp"

namespace edas::test {

TEST_CASE("durations in bulk are those of the library's logarithm, at the ends of the range too") {
  Random random(5, 0);
  std::vector<std::uint32_t> words{0,          1,          0x7FFFFFFF, 0x80000000,
                                   0xB504F333, 0xB504F334, 0xFFFFFFFF};
  while (words.size() < 2000 + 2 * wide_lanes) words.push_back(random.bits() >> random.below(32));
  const auto uniform = [&](std::size_t i) { return (words[i] + 0.5) * 0x1p-32; };
  for_each_simd([&] {
    std::vector<double> even(words.size()), exponential(words.size()), lognormal(words.size());
    to_durations({.min = 1, .max = 4}, words.data(), nullptr, 2000, even.data());
    to_durations({.type = DurationSpec::Type::exponential, .scale = 3}, words.data(), nullptr, 2000,
                 exponential.data());
    to_durations({.type = DurationSpec::Type::lognormal, .scale = 3, .sigma = 0.7}, words.data(),
                 words.data() + 1, 2000, lognormal.data());
    double worst = 0;
    for (std::size_t i = 0; i < 2000; ++i) {
      const double angle = std::cos(static_cast<float>(std::numbers::pi * uniform(i + 1)));
      const double normal = std::sqrt(-2 * std::log(uniform(i))) * angle;
      worst = std::max({worst, std::abs(even[i] / (1 + 3 * uniform(i)) - 1),
                        std::abs(exponential[i] / (-3 * std::log(uniform(i))) - 1),
                        std::abs(lognormal[i] / (3 * std::exp(0.7 * normal)) - 1)});
    }
    CHECK(worst < 3e-15);
  });
}

TEST_CASE("instants in bulk round as single ones do, and keep the lost apart from the late") {
  const TimeScale time{.instants_per_second = 1e3};
  const std::vector<double> seconds{0, 0.0004, 0.0005, 1.2345, 7e11, 1e30, HUGE_VAL, 0.0025, 3};
  for_each_simd([&] {
    std::vector<Instant> instants(seconds.size());
    to_instants(time, seconds, instants.data());
    CHECK(instants == std::vector<Instant>{0, 0, 1, time.instants(1.2345), 700'000'000'000'000,
                                           end_of_time / 2, end_of_time, 3, 3000});
  });
}

TEST_CASE("listed blocks and events have the words of their addresses") {
  const PhiloxKey key = derive_key(9, 1);
  for_each_simd([&] {
    for (const std::uint32_t lanes : {1U, 16U}) {
      Scratch& scratch = Scratch::of_this_thread();
      const Scratch::Frame frame(scratch);
      const DrawList list = list_cells({7, 21}, lanes, 32, 5, scratch);
      const auto all = draw_blocks(
          key, list, DrawnWords::first | DrawnWords::second | DrawnWords::third, scratch);
      const std::uint32_t* second = draw_blocks(key, list, DrawnWords::second, scratch)[1];
      std::vector<LaneMask> events(21);
      draw_events({key, 32, 5}, lanes, 0.75, events);
      for (std::uint32_t cell = 0; cell < list.count; ++cell) {
        const std::uint32_t item = cell / lanes;
        const std::uint32_t lane = cell % lanes;
        const PhiloxBlock words = philox({7 + item, 32 + lane, 5, 0}, key);
        CHECK(PhiloxBlock{all[0][cell], all[1][cell], all[2][cell], second[cell]} ==
              PhiloxBlock{words[0], words[1], words[2], words[1]});
        CHECK(((events[item] >> lane & 1) != 0) ==
              (philox({item / 4, 32 + lane, 5, 0}, key)[item % 4] < 0xC0000000));
      }
    }
  });
}

}  // namespace edas::test
