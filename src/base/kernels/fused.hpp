// One pass over vectors that does up to two operations, chosen at run time. Each pair has a loop of
// its own. Nothing is contracted or reordered: the digits are those of plain arithmetic.
#pragma once

#include <array>
#include <cstdint>

#include "edas/vector.hpp"

namespace edas {

/// What becomes of the running value r, given the next operands a and b.
enum class FusedCode : std::uint8_t {
  keep,              ///< r
  add,               ///< r + a
  subtract,          ///< r - a
  add_product,       ///< r + a * b
  subtract_product,  ///< r - a * b
  // The rest can only come first.
  subtract_from,  ///< a - r
  multiply,       ///< r * a
  divide,         ///< r / a
  divide_into,    ///< a / r
  min,
  max,
  sqrt,
  abs,
  sign,
};

constexpr FusedCode last_second_code = FusedCode::subtract_product;

using FusedCodes = std::array<FusedCode, 2>;
/// The value to start from, and then those that the operations take, in order.
using FusedOperands = std::array<detail::Repeating, 5>;

inline detail::Repeating fused_operand(const Vector& vector) {
  return {vector.target().data, ~std::size_t{0}};
}

/// The target may be one of the operands.
void run_fused(FusedCodes codes, const FusedOperands& operands, const detail::Target& target);

}  // namespace edas
