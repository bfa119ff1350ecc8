#include "base/support/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace edas {
namespace {

bool continues(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// The length of the printable character that starts `text`, or 0.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length || !std::ranges::all_of(text.substr(1, length - 1), continues)) return 0;
  const auto second = static_cast<unsigned char>(text[1]);
  // U+0080 to U+009F are controls too, and overlong forms could hide any of them.
  if ((lead == 0xC2 || lead == 0xE0) && second < 0xA0) return 0;
  return lead == 0xF0 && second < 0x90 ? 0 : length;
}

std::string escaped(std::string_view text, bool keep_line_ends) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = keep_line_ends && text.front() == '\n' ? 1 : printable_length(text);
    if (length > 0) {
      result += text.substr(0, length);
    } else {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return escaped(text, false); }

void print_lines(std::FILE* stream, std::string_view text) {
  const std::string safe = escaped(text, true);
  std::fwrite(safe.data(), 1, safe.size(), stream);
}

std::size_t character_count(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues));
}

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], character_count(printable(row[column])));
    }
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string cell = printable(row[column]);
      line += cell;
      line.append(widths[column] - character_count(cell) + 2, ' ');
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

std::string abridged(std::string_view text) {
  std::size_t length = 40;
  if (text.size() <= length + 3) return std::string(text);
  while (length > 0 && continues(text[length])) --length;
  return std::string(text.substr(0, length)) + "...";
}

}  // namespace edas
