#pragma once

#include <functional>
#include <optional>
#include <string>

namespace edas {

/// A stepsize with all its numbers known.
struct Stepsize {
  /// The stepsize of iteration k = 0, 1, ... Nothing else evaluates one.
  std::function<double(double k)> at{};
  std::string formula{};  ///< for people

  // The two forms that theory and advice know about. Any other leaves both empty.
  struct Harmonic {
    double scale = 0;
    double offset = 0;
  };
  std::optional<double> constant{};
  std::optional<Harmonic> harmonic{};  ///< scale / (k + offset)
};

}  // namespace edas
