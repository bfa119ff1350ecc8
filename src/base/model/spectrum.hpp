#pragma once

#include <optional>

namespace edas {

/// Of W. All unknown for a directed graph, and for one agent, which has no second eigenvalue.
/// For a graph that changes, lambda_2 is the second singular value of a period's product, or the
/// second eigenvalue of a sample's expected W^T W, and lambda_n is unknown.
struct Spectrum {
  std::optional<double> lambda_2{};
  std::optional<double> lambda_n{};
  std::optional<double> spectral_gap{};  ///< 1 - lambda_2, without the cancellation where possible
};

}  // namespace edas
