#include "results/report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace edas::report {
namespace {

bool unprintable(char32_t code) {
  const bool control =
      (code < 0x20 && code != '\n' && code != '\t') || (code >= 0x7F && code < 0xA0);
  const bool reorders = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return control || reorders || code == 0xFFFE || code == 0xFFFF;
}

/// In ems: the wider of DejaVu Sans and DejaVu Serif, which are the widest of the usual fallbacks.
double character_width(char32_t code) {
  if (code >= 0x2070 && code < 0x20A0) return 0.45;  // subscripts and superscripts
  if (code >= 0x1F000) return 1.3;                   // emoji
  struct Group {
    std::u32string_view members;
    double width;
  };
  static constexpr std::array<Group, 8> groups{{{U" \t\n',./:;\\ijl|’", 0.34},
                                                {U"!()-IJ[]ft", 0.42},
                                                {U"\"*_`rsz–", 0.53},
                                                {U"?cvxy", 0.6},
                                                {U"$0123456789abdeghknopqu{}λ", 0.645},
                                                {U"ABEFLPSTVXYZ", 0.74},
                                                {U"#+<=>CDGKOQR^~×−", 0.84},
                                                {U"&HNUw", 0.9}}};
  for (const Group& group : groups) {
    if (group.members.find(code) != std::u32string_view::npos) return group.width;
  }
  return code < 0x80 ? 1.04 : 1.2;
}

/// The width of some text, in ems, in a proportional font or a monospaced one.
class Ruler {
 public:
  void add(char32_t code) {
    constexpr double monospaced_width = 0.603;
    proportional_ += character_width(code);
    monospaced_ += monospaced_width;
  }
  double width() const { return std::max(proportional_, monospaced_); }

 private:
  double proportional_ = 0;
  double monospaced_ = 0;
};

std::vector<std::string> break_lines(std::string_view text, double ems) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    std::size_t fits = 0;
    std::size_t after_space = 0;
    Ruler used;
    for (std::string_view rest = text; !rest.empty();) {
      const char32_t code = take_character(rest).code;
      used.add(code);
      if (used.width() > ems && fits > 0 && code != ' ') break;
      fits = text.size() - rest.size();
      if (code == ' ') after_space = fits;
    }
    const std::size_t length = fits < text.size() && after_space > 0 ? after_space : fits;
    lines.emplace_back(text.substr(0, length));
    if (lines.back().ends_with(' ')) lines.back().pop_back();
    text.remove_prefix(length);
  }
  return lines;
}

std::string with_minus_sign(std::string number) {
  return number.starts_with('-') ? number.replace(0, 1, "−") : number;
}

}  // namespace

std::string escape(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const auto [code, bytes] = take_character(text);
    safe += code == '&'         ? "&amp;"
            : code == '<'       ? "&lt;"
            : code == '>'       ? "&gt;"
            : code == '"'       ? "&quot;"
            : code == '\''      ? "&#39;"
            : unprintable(code) ? replacement_character
                                : bytes;
  }
  return safe;
}

double text_width(std::string_view text, double size) {
  Ruler ruler;
  while (!text.empty()) ruler.add(take_character(text).code);
  return ruler.width() * size;
}

std::vector<std::string> wrap(std::string_view text, double size, double width,
                              std::size_t most_lines) {
  constexpr std::size_t most_characters = 400;
  const std::string bounded = shorten(text, most_characters);
  std::vector<std::string> lines = break_lines(bounded, width / size);
  for (std::size_t characters = bounded.size(); lines.size() > most_lines && characters > 1;) {
    characters -= 1 + characters / 16;
    lines = break_lines(shorten(bounded, characters), width / size);
  }
  if (lines.empty()) lines.emplace_back();
  return lines;
}

std::string format_count(double value) {
  std::string digits = fmt::format("{:.0f}", std::abs(value));
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return value <= -1 ? "−" + digits : digits;
}

Label format_scientific(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) return {value == 0 ? "0" : "–"};
  const std::string printed = fmt::format("{:.{}e}", value, digits - 1);
  const std::size_t mark = printed.find('e');
  return {with_minus_sign(printed.substr(0, mark)) + "×10",
          with_minus_sign(std::to_string(std::stoi(printed.substr(mark + 1))))};
}

Label format_number(double value, int digits) {
  const double size = std::abs(value);
  if (!(size >= 1e-3 && size < 1e7)) return format_scientific(value, digits);
  const bool whole = size >= std::pow(10, digits - 1) || size == std::floor(size);
  return {whole ? format_count(value) : with_minus_sign(fmt::format("{:.{}g}", value, digits))};
}

}  // namespace edas::report
