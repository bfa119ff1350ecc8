#include "edas/random.hpp"

#include <bit>
#include <cmath>
#include <numbers>

#include "base/support/philox.hpp"

namespace edas {

Random::Random(std::uint64_t seed, std::uint32_t purpose, std::array<std::uint32_t, 3> address)
    : Random(derive_key(seed, purpose), address) {}

std::uint32_t Random::bits() {
  if (used_ == block_.size()) {
    block_ = philox(counter_, key_);
    ++counter_[0];
    used_ = 0;
  }
  return block_[used_++];
}

double Random::uniform() {
  const std::uint64_t high = bits();
  return static_cast<double>((high << 32 | bits()) >> 11) * 0x1p-53;
}

std::uint64_t Random::below(std::uint64_t count) {
  if (count <= 1) return 0;
  // Rejection keeps every value exactly as likely as the others.
  const std::uint64_t mask = ~std::uint64_t{0} >> std::countl_zero(count - 1);
  while (true) {
    std::uint64_t value = bits();
    if (mask >> 32 != 0) value = value << 32 | bits();
    if ((value & mask) < count) return value & mask;
  }
}

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

}  // namespace edas
