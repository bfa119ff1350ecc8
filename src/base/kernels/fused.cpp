#include "base/kernels/fused.hpp"

#include <utility>

#include "base/kernels/targets.hpp"
#include "base/kernels/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/fused.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;

constexpr hn::CappedTag<double, pack_size> d;
constexpr size_t width = hn::MaxLanes(d);

using Register = hn::Vec<decltype(d)>;

/// Hands out the operands in turn, at one place in the vectors.
struct OperandReader {
  const detail::Repeating* operand;
  size_t offset;

  HWY_INLINE Register next() { return hn::LoadU(d, (operand++)->data + offset); }
  HWY_INLINE Register next_product() {
    const Register a = next();
    return hn::Mul(a, next());
  }
};

template <FusedCode code>
HWY_INLINE Register operate(Register r, OperandReader& in) {
  using enum FusedCode;
  if constexpr (code == add) r = hn::Add(r, in.next());
  if constexpr (code == subtract) r = hn::Sub(r, in.next());
  if constexpr (code == add_product) r = hn::Add(r, in.next_product());
  if constexpr (code == subtract_product) r = hn::Sub(r, in.next_product());
  if constexpr (code == subtract_from) r = hn::Sub(in.next(), r);
  if constexpr (code == multiply) r = hn::Mul(r, in.next());
  if constexpr (code == divide) r = hn::Div(r, in.next());
  if constexpr (code == divide_into) r = hn::Div(in.next(), r);
  if constexpr (code == min) r = hn::Min(r, in.next());
  if constexpr (code == max) r = hn::Max(r, in.next());
  if constexpr (code == sqrt) r = hn::Sqrt(r);
  if constexpr (code == abs) r = hn::Abs(r);
  if constexpr (code == sign)
    r = hn::IfThenElse(hn::Gt(hn::Abs(r), hn::Zero(d)), hn::CopySign(hn::Set(d, 1), r), r);
  return r;
}

template <FusedCode first, FusedCode second>
void run_pair(const FusedOperands& given, const detail::Target& target) {
  // Local copies, which the stores cannot alias, stay in registers.
  FusedOperands operands = given;
  const auto [data, size, mask] = target;
  const hn::RebindToSigned<decltype(d)> bits;
  for (size_t pack = 0; pack < size; pack += pack_size) {
    for (size_t offset = 0; offset < pack_size; offset += width) {
      const size_t i = pack + offset;
      OperandReader in{operands.data(), offset};
      Register r = operate<second>(operate<first>(in.next(), in), in);
      if (mask != nullptr) {
        const auto acts = hn::MaskFromVec(hn::BitCast(d, hn::LoadU(bits, mask + i)));
        r = hn::IfThenElse(acts, r, hn::LoadU(d, data + i));
      }
      hn::StoreU(r, d, data + i);
    }
    for (detail::Repeating& operand : operands) operand.data += pack_size & operand.index_mask;
  }
}

constexpr size_t first_codes = static_cast<size_t>(FusedCode::sign) + 1;
constexpr size_t second_codes = static_cast<size_t>(last_second_code) + 1;

template <size_t... index>
constexpr auto pairs_of(std::index_sequence<index...> /*indices*/) {
  return std::array{run_pair<FusedCode{index / second_codes}, FusedCode{index % second_codes}>...};
}

}  // namespace

void run_fused(FusedCodes codes, const FusedOperands& operands, const detail::Target& target) {
  static constexpr auto pairs = pairs_of(std::make_index_sequence<first_codes * second_codes>());
  pairs[static_cast<size_t>(codes[0]) * second_codes + static_cast<size_t>(codes[1])](operands,
                                                                                      target);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

void run_fused(FusedCodes codes, const FusedOperands& operands, const detail::Target& target) {
  EDAS_KERNEL(run_fused)(codes, operands, target);
}

}  // namespace edas
#endif
