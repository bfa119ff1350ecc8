#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cwchar>
#include <cwctype>

#include "files/text/cells.hpp"
#include "files/text/text_file.hpp"
#include "files/text/utf8_locale.hpp"

namespace edas {
namespace {

/// The C library's spelling in ASCII, or "?" where it has none, as for most other alphabets.
std::string ascii_for(wchar_t character, iconv_t converter) {
  std::array<char, 16> ascii{};
  auto* input = reinterpret_cast<char*>(&character);
  char* output = ascii.data();
  std::size_t left = sizeof character;
  std::size_t room = ascii.size();
  iconv(converter, &input, &left, &output, &room);
  if (left != 0) return "?";
  std::string spelling(ascii.data(), output);
  // GNU libiconv keeps an accent as a mark before its letter.
  if (spelling.size() > 1 && std::string_view("'`^\"~").find(spelling[0]) != spelling.npos)
    spelling.erase(0, 1);
  return spelling;
}

}  // namespace

std::string without_case_or_accents(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; })) return lower_case(text);
  const Utf8Locale utf8;
  iconv_t converter = iconv_open("ASCII//TRANSLIT", "WCHAR_T");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return lower_case(text);
  std::string plain;
  std::mbstate_t state{};
  for (wchar_t character = 0; !text.empty();) {
    const std::size_t length = std::mbrtowc(&character, text.data(), text.size(), &state);
    if (length == 0 || length > text.size()) break;
    text.remove_prefix(length);
    const std::wint_t lower = std::towlower(character);
    const std::string ascii = ascii_for(static_cast<wchar_t>(lower), converter);
    plain += ascii == "?" ? "#" + std::to_string(lower) : lower_case(ascii);
  }
  iconv_close(converter);
  return plain.append(text);
}

}  // namespace edas
