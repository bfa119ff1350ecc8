#pragma once

#include "edas/detail/expression.hpp"

namespace edas {

using detail::Simd;

/// The widest instruction set that this CPU runs. The environment variable EDAS_SIMD ("avx2" or
/// "portable") lowers detail::active_simd from it.
Simd widest_simd();

}  // namespace edas
