#pragma once

#include <functional>
#include <span>
#include <string_view>

namespace edas {

/// A matrix in NumPy's format 1.0. `values` has all its rows, or one that stands for each of them.
void write_npy(std::span<const double> values, std::size_t rows, std::size_t columns,
               const std::function<void(std::string_view)>& write);

}  // namespace edas
