#pragma once

#include <cstddef>
#include <vector>

namespace edas {

/// Of a dense symmetric matrix.
struct SymmetricEigen {
  enum class Wanted { values, vectors_too };

  /// In cubic time. Throws std::runtime_error in the rare case that it does not converge.
  SymmetricEigen(std::vector<double> matrix, std::size_t size, Wanted wanted);

  std::vector<double> values;   ///< in increasing order
  std::vector<double> vectors;  ///< of unit length, one after another
};

}  // namespace edas
