#pragma once

#include <optional>

namespace edas {

/// Of W. All unknown for a directed graph, and for one agent, which has no second eigenvalue.
struct Spectrum {
  std::optional<double> lambda_2{};
  std::optional<double> lambda_n{};
  std::optional<double> spectral_gap{};  ///< 1 - lambda_2, without the cancellation where possible
};

}  // namespace edas
