#include "base/support/philox.hpp"

#include <Random123/philox.h>

namespace edas {

PhiloxBlock philox(PhiloxBlock counter, PhiloxKey key) {
  const auto out =
      r123::Philox4x32()({{counter[0], counter[1], counter[2], counter[3]}}, {{key[0], key[1]}});
  return {out[0], out[1], out[2], out[3]};
}

PhiloxKey derive_key(std::uint64_t seed, std::uint32_t purpose) {
  const PhiloxBlock block = philox({purpose, 0, 0, 0}, {static_cast<std::uint32_t>(seed),
                                                        static_cast<std::uint32_t>(seed >> 32)});
  return {block[0], block[1]};
}

}  // namespace edas
