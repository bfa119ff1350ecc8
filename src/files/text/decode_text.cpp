#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <memory>

#include "edas/error.hpp"
#include "files/text/text_file.hpp"

namespace edas {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";
constexpr std::size_t nowhere = std::string_view::npos;

/// The encoding that a byte-order mark declares, or "".
std::string marked_encoding(std::string_view bytes) {
  if (bytes.starts_with(utf8_mark)) return "UTF-8";
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  return "";
}

/// Digits, separators and line ends leave zero bytes at fixed places in the wide encodings.
std::string unmarked_wide_encoding(std::string_view bytes) {
  const std::size_t size = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < size; ++i) zeros[i % 4] += bytes[i] == '\0' ? 1 : 0;
  if (size >= 4 && 8 * zeros[1] > size && 8 * zeros[2] > size) {
    if (zeros[3] == size / 4 && 8 * zeros[0] < size) return "UTF-32LE";
    if (zeros[0] == size / 4 && 8 * zeros[3] < size) return "UTF-32BE";
  }
  const std::size_t even = zeros[0] + zeros[2];
  const std::size_t odd = zeros[1] + zeros[3];
  if (16 * odd > size && odd > 8 * even) return "UTF-16LE";
  if (16 * even > size && even > 8 * odd) return "UTF-16BE";
  return "";
}

bool is_known(const std::string& encoding) {
  // After a slash, iconv reads options that would drop characters in silence.
  if (encoding.find_first_of("/,\0"sv) != nowhere) return false;
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  return reinterpret_cast<std::intptr_t>(handle) != -1 && iconv_close(handle) == 0;
}

/// The name that iconv knows, also for the spellings that Python uses.
std::string iconv_name(std::string_view encoding) {
  std::string name(encoding);
  for (char& c : name) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
    if (c == '_') c = '-';
  }
  if (name == "UTF8" || name == "UTF-8-SIG") return "UTF-8";
  if (name == "LATIN-1") return "ISO-8859-1";
  if (name == "MAC-ROMAN" || name == "MACROMAN") return "MACINTOSH";
  if (name == "UTF-16-LE" || name == "UTF-16-BE") name.erase(6, 1);
  // Python's _ stands for -, but some of iconv's own names have one, such as MS_KANJI.
  return name.empty() || is_known(name) ? name : std::string(encoding);
}

/// The offset of the first byte that starts no well-formed UTF-8 character.
std::size_t first_invalid_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    if (std::uint64_t eight = 0; text.size() - i >= sizeof eight) {
      std::memcpy(&eight, text.data() + i, sizeof eight);
      if ((eight & 0x8080808080808080) == 0) {
        i += sizeof eight;
        continue;
      }
    }
    const auto lead = static_cast<unsigned char>(text[i]);
    if (lead < 0x80) {
      ++i;
      continue;
    }
    const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc2 || lead > 0xf4 || text.size() - i < length) return i;
    std::uint32_t code = lead & (0x7fU >> length);
    for (std::size_t k = 1; k < length; ++k) {
      const auto next = static_cast<unsigned char>(text[i + k]);
      if ((next & 0xc0) != 0x80) return i;
      code = code << 6 | (next & 0x3fU);
    }
    constexpr std::array<std::uint32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
    if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) return i;
    i += length;
  }
  return nowhere;
}

/// Also drops the marks that start lines where files were joined, and DOS's end-of-file byte.
void normalise_lines(std::string& text) {
  if (text.ends_with('\x1a')) text.pop_back();
  if (text.find('\r') == nowhere && text.find(utf8_mark) == nowhere) return;
  const std::string_view all = text;
  std::size_t size = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i] == '\r') {
      // "\r\r\n" is one line end, translated twice.
      if (all.substr(i).starts_with("\r\n") || all.substr(i).starts_with("\r\r\n")) continue;
      text[size++] = '\n';
    } else if (all[i] == utf8_mark[0] && (size == 0 || text[size - 1] == '\n') &&
               all.substr(i).starts_with(utf8_mark)) {
      i += utf8_mark.size() - 1;
    } else {
      text[size++] = all[i];
    }
  }
  text.resize(size);
}

std::size_t line_after(std::string before) {
  normalise_lines(before);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

[[noreturn]] void refuse_invalid(std::string before, const std::string& source,
                                 const std::string& encoding) {
  throw InputError(fmt::format(
      "{}, line {}: the text is not valid {}; the file may be cut short or damaged. Save it as "
      "UTF-8.",
      source, line_after(std::move(before)), encoding));
}

std::string convert(std::string& bytes, const std::string& encoding, const std::string& source) {
  if (!is_known(encoding)) {
    throw InputError(fmt::format(
        "{}: the encoding \"{}\" is unknown. Use a name such as \"utf-8\", \"utf-16\" or "
        "\"windows-1252\"; iconv -l lists them all.",
        source, encoding));
  }
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  const std::unique_ptr<void, int (*)(iconv_t)> closer(handle, iconv_close);
  std::string text;
  std::string block(std::size_t{1} << 16, '\0');
  char* input = bytes.data();
  std::size_t left = bytes.size();
  for (bool flushed = false; !flushed;) {
    flushed = left == 0;  // some code pages hold a character back, in case an accent follows
    char* output = block.data();
    std::size_t room = block.size();
    const bool failed =
        iconv(handle, flushed ? nullptr : &input, &left, &output, &room) == nowhere &&
        errno != E2BIG;
    text.append(block, 0, block.size() - room);
    if (failed) refuse_invalid(std::move(text), source, encoding);
  }
  return text;
}

/// Keeps what is UTF-8, since an edit can leave one byte of a code page in such a file.
std::string with_strays_as_windows_1252(std::string_view bytes, const std::string& source) {
  std::array<std::string, 256> characters;
  std::string text;
  for (std::size_t at = first_invalid_utf8(bytes); at != nowhere; at = first_invalid_utf8(bytes)) {
    std::string& character = characters[static_cast<unsigned char>(bytes[at])];
    if (character.empty()) {
      std::string stray(1, bytes[at]);
      const bool undefined = stray.find_first_of("\x81\x8d\x8f\x90\x9d") != nowhere;
      character = convert(stray, undefined ? "ISO-8859-1" : "WINDOWS-1252", source);
    }
    text.append(bytes.substr(0, at)).append(character);
    bytes.remove_prefix(at + 1);
  }
  return text.append(bytes);
}

void refuse_binary(std::string_view text, const std::string& source) {
  const std::size_t zero = text.find('\0');
  if (zero == nowhere) return;
  throw InputError(fmt::format(
      "{}, line {}: a zero byte shows that this is not a text file, or is damaged. Save it as "
      "plain text.",
      source, line_after(std::string(text.substr(0, zero)))));
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& source, std::string_view encoding,
                        std::vector<std::string>* notes) {
  std::string name = marked_encoding(bytes);
  if (name.empty()) name = iconv_name(encoding);
  if (name.empty() || name == "UTF-16" || name == "UTF-32") {
    if (std::string wide = unmarked_wide_encoding(bytes); !wide.empty()) name = std::move(wide);
  }
  if (!name.empty() && name != "UTF-8") bytes = convert(bytes, name, source);
  refuse_binary(bytes, source);

  if (const std::size_t invalid = first_invalid_utf8(bytes); invalid != nowhere) {
    if (!name.empty()) refuse_invalid(bytes.substr(0, invalid), source, name);
    if (notes != nullptr) {
      notes->push_back(
          fmt::format("{}, line {}: the text is not UTF-8, so it was read as Windows-1252. If "
                      "names look wrong, set \"encoding\" beside the path.",
                      source, line_after(bytes.substr(0, invalid))));
    }
    bytes = with_strays_as_windows_1252(bytes, source);
  }
  normalise_lines(bytes);
  return bytes;
}

}  // namespace edas
