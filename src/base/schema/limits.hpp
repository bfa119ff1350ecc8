// The limits that docs/experiments.md states.
#pragma once

#include <cstddef>

namespace edas::config::limits {

constexpr std::size_t file_bytes = std::size_t{64} << 20;
constexpr std::size_t nesting = 32;
constexpr std::size_t values = 5'000'000;
constexpr std::size_t key_bytes = 4096;

constexpr std::size_t cases = 10'000;
constexpr std::size_t swept_keys = 100;
/// Each case holds its own copy of the inline lists.
constexpr std::size_t values_in_all_cases = 20'000'000;

constexpr double rounds = 2e9;
constexpr double seconds = 1e12;
constexpr double nodes = 2e9;
constexpr double count = 1e9;  ///< trials, dimension, samples and delays
constexpr double per_decade = 1e6;

}  // namespace edas::config::limits
