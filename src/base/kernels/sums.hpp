// Sums over agents. Number i of `values` goes to entry i % period, a multiple of the pack size.
#pragma once

#include <cstddef>
#include <span>

namespace edas {

void add_columns(const double* values, std::size_t count, std::size_t period, double* sums);

/// Adds up each value's distance from `origin`, and the squares of those distances.
void add_deviations(const double* values, std::size_t count, std::size_t period,
                    const double* origin, double* sums, double* squares);

/// Adds every later run of `width` entries onto the first.
inline void fold_columns(std::span<double> sums, std::size_t width) {
  for (std::size_t column = 0; column < width && width < sums.size(); ++column) {
    double total = 0;
    for (std::size_t i = column; i < sums.size(); i += width) total += sums[i];
    sums[column] = total;
  }
}

}  // namespace edas
