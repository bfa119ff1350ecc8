// Include this before Highway in a file that is compiled once per instruction set.
#pragma once

#include "edas/detail/expression.hpp"

#if defined(__x86_64__)
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_EMU128 | HWY_SCALAR))
#else
#define HWY_COMPILE_ONLY_STATIC
#endif

namespace edas {

/// The kernels follow detail::active_simd rather than Highway's own choice, so that one switch
/// covers them and the Vector arithmetic in users' code. A version that was not built is null.
template <class Function>
Function* choose_kernel(Function* portable, std::type_identity_t<Function>* avx2,
                        std::type_identity_t<Function>* avx512) {
  if (detail::active_simd == detail::Simd::avx512 && avx512 != nullptr) return avx512;
  if (detail::active_simd == detail::Simd::avx2 && avx2 != nullptr) return avx2;
  return portable;
}

}  // namespace edas

#define EDAS_KERNEL(name) \
  choose_kernel(&HWY_STATIC_DISPATCH(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name))
