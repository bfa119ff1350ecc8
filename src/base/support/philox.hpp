#pragma once

#include <array>
#include <cstdint>

namespace edas {

/// What a draw is for. Each purpose has its own key, so none disturbs another. The values decide
/// every result: add new ones at the end.
namespace purpose {
enum : std::uint32_t {
  gradient_noise = 0,
  sample_choice = 1,
  problem_stream = 2,
  algorithm_stream = 3,
  centers = 4,
  partition = 5,
  graph = 6,
  solver_start = 7,
  message_fate = 8,
  burst = 9,
  activity = 10,
  compute_time = 11,
  graph_sample = 12,
  test_split = 13,
  start = 14,
  tuning = 15,
};
}  // namespace purpose

using PhiloxKey = std::array<std::uint32_t, 2>;
using PhiloxBlock = std::array<std::uint32_t, 4>;

/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).
PhiloxBlock philox(PhiloxBlock counter, PhiloxKey key);

PhiloxKey derive_key(std::uint64_t seed, std::uint32_t purpose);

}  // namespace edas
