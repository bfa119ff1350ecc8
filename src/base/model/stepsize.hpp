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

  double warmup = 0;                  ///< the iterations of its first rise
  std::optional<double> zero_from{};  ///< the iteration from which it is 0

  /// Once it has risen.
  double first() const { return at(warmup > 0 ? warmup - 1 : 0); }
};

}  // namespace edas
