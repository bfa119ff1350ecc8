#include "results/stored/npy.hpp"

#include <fmt/format.h>

#include <bit>

#include "base/support/aligned.hpp"

namespace edas {

void write_npy(std::span<const double> values, std::size_t rows, std::size_t columns,
               const std::function<void(std::string_view)>& write) {
  using namespace std::string_view_literals;
  constexpr std::string_view magic = "\x93NUMPY\x01\x00"sv;
  constexpr std::size_t prefix = magic.size() + 2;
  constexpr std::size_t alignment = 64;
  std::string header =
      fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}, {}), }}",
                  std::endian::native == std::endian::little ? '<' : '>', rows, columns);
  header.resize(round_up(prefix + header.size() + 1, alignment) - prefix, ' ');
  header.back() = '\n';
  write(magic);
  write(std::string{static_cast<char>(header.size()), '\0'} + header);
  for (std::size_t written = 0; written < rows * columns; written += values.size())
    write({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

}  // namespace edas
