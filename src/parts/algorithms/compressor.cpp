#include "parts/algorithms/compressor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "base/support/aligned.hpp"
#include "edas/error.hpp"

namespace edas {

std::vector<Option> Compressor::options() {
  return {{.name = "compressor",
           .description = "Keep the k largest entries, keep k at random, or quantise",
           .choices = {"top_k", "random_k", "qsgd"}},
          {.name = "k",
           .description = "Entries that top_k and random_k keep; by default a tenth, rounded up",
           .min = 1,
           .max = 1e9,
           .integer = true},
          {.name = "levels",
           .description = "Magnitudes above zero that qsgd rounds to; by default 16",
           .min = 1,
           .max = 1e9,
           .integer = true}};
}

Compressor::Compressor(const Options& options, std::size_t dimension)
    : dimension_(dimension), kept_(divide_up(dimension, 10)) {
  const std::string name = options.has("compressor") ? options.choice("compressor") : "top_k";
  if (name == "random_k") kind_ = Kind::random_k;
  if (name == "qsgd") kind_ = Kind::qsgd;
  const char* unused = kind_ == Kind::qsgd ? "k" : "levels";
  if (options.has(unused)) {
    throw InputError(
        fmt::format("the key \"{}\" means nothing to the compressor \"{}\". Remove it, "
                    "or choose another compressor.",
                    unused, name));
  }
  if (options.has("levels")) levels_ = options.number("levels");
  if (options.has("k")) kept_ = static_cast<std::size_t>(options.number("k"));
  if (kept_ > dimension) {
    throw InputError(
        fmt::format("the compressor's \"k\" is {}, but the problem's dimension is {}. Use a k "
                    "from 1 to {}.",
                    kept_, dimension, dimension));
  }
}

double Compressor::quality() const {
  const auto p = static_cast<double>(dimension_);
  if (kind_ != Kind::qsgd) return static_cast<double>(kept_) / p;
  return 1 / (1 + std::min(p / (levels_ * levels_), std::sqrt(p) / levels_));
}

double Compressor::bytes() const {
  if (lossless()) return static_cast<double>(8 * dimension_);
  if (kind_ == Kind::qsgd) {
    // The norm, then a sign and a level for each entry.
    const std::size_t level_bits = std::bit_width(static_cast<std::size_t>(levels_));
    return static_cast<double>(8 + divide_up(dimension_ * (1 + level_bits), 8));
  }
  // The receiver draws random_k's positions from the shared seed, so they are not sent.
  const std::size_t index_bits = kind_ == Kind::top_k ? std::bit_width(dimension_ - 1) : 0;
  return static_cast<double>(8 * kept_ + divide_up(kept_ * index_bits, 8));
}

void Compressor::operator()(std::span<double> values, Random& random) const {
  if (kind_ == Kind::top_k) keep_largest(values);
  if (kind_ == Kind::random_k) keep_random(values, random);
  if (kind_ == Kind::qsgd) quantise(values, random);
}

void Compressor::keep_largest(std::span<double> values) const {
  // The bits of a magnitude sort as it does, and unlike doubles they also order a diverged run's
  // NaN.
  const auto size_of = [](double value) { return std::bit_cast<std::uint64_t>(std::abs(value)); };
  thread_local std::vector<std::uint64_t> sizes;
  sizes.resize(values.size());
  std::ranges::transform(values, sizes.begin(), size_of);
  const auto last_kept = sizes.begin() + static_cast<std::ptrdiff_t>(kept_ - 1);
  std::nth_element(sizes.begin(), last_kept, sizes.end(), std::greater<>());
  const std::uint64_t least = *last_kept;
  // Of equal entries, the first ones are kept.
  auto ties = std::count(sizes.begin(), last_kept + 1, least);
  for (double& value : values) {
    const std::uint64_t size = size_of(value);
    if (size == least && ties-- > 0) continue;
    value = size > least ? value : 0;
  }
}

void Compressor::keep_random(std::span<double> values, Random& random) const {
  // Floyd's sampling takes one draw for each entry kept.
  thread_local std::vector<char> chosen;
  chosen.assign(values.size(), 0);
  for (std::size_t last = values.size() - kept_; last < values.size(); ++last) {
    const std::size_t pick = random.below(last + 1);
    chosen[chosen[pick] == 0 ? pick : last] = 1;
  }
  for (std::size_t j = 0; j < values.size(); ++j) values[j] = chosen[j] == 0 ? 0 : values[j];
}

void Compressor::quantise(std::span<double> values, Random& random) const {
  double squares = 0;
  for (const double value : values) squares += value * value;
  if (squares == 0) return;
  const double step = std::sqrt(squares) / levels_;
  // Unbiased rounding, shrunk by the quality so that the error contracts.
  const double shrunk_step = step * quality();
  for (double& value : values) {
    const double level = std::floor(std::abs(value) / step + random.bits() * 0x1p-32);
    value = std::copysign(level * shrunk_step, value);
  }
}

}  // namespace edas
