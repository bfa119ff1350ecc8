#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "edas/error.hpp"
#include "files/text/text_file.hpp"
#include "files/text/unpack.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  if (size == 0) return 0;
  constexpr std::array encodings{"", "utf-8", "utf-16", "cp1255", "shift_jis"};
  std::string text;
  try {
    text = edas::decode_text(edas::unpack({bytes + 1, bytes + size}, "fuzz"), "fuzz",
                             encodings[bytes[0] % encodings.size()]);
  } catch (const edas::InputError&) {
    return 0;
  }
  if (text.find('\r') != std::string::npos || text.starts_with("\xef\xbb\xbf")) std::abort();
  edas::decode_text(text, "fuzz", "utf-8");  // throws unless the result is UTF-8
  return 0;
}
