#pragma once

#include <zlib.h>

#include <cstdint>
#include <string_view>

namespace edas {

/// Continues a CRC-32, which starts at 0.
inline std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0) {
  if (bytes.empty()) return so_far;  // zlib restarts on a null pointer
  return static_cast<std::uint32_t>(
      crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace edas
