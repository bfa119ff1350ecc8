#include "base/kernels/simd.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace edas {

Simd widest_simd() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (avx2) return avx512 ? Simd::avx512 : Simd::avx2;
#endif
  return Simd::portable;
}

namespace {

Simd requested_simd() {
  const char* setting = std::getenv("EDAS_SIMD");
  const std::string_view name = setting == nullptr ? "" : setting;
  if (name == "portable") return Simd::portable;
  return name == "avx2" ? Simd::avx2 : Simd::avx512;
}

}  // namespace

Simd detail::active_simd = std::min(widest_simd(), requested_simd());

}  // namespace edas
