#include "files/text/cells.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "edas/error.hpp"

namespace edas {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view minus_sign = "\u2212";

bool is_digit(char c) { return c >= '0' && c <= '9'; }

char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

/// The number in a cell such as 1,234,567.8, whose thousands are grouped by the other mark.
std::optional<double> parse_grouped(std::string_view cell, char decimal_mark) {
  const char group_mark = other_mark(decimal_mark);
  const std::size_t first_digit = cell.find_first_of(digits);
  std::size_t at = cell.find_first_not_of(digits, first_digit);
  if (at >= cell.size() || cell[at] != group_mark) return std::nullopt;
  if (at - first_digit > 3 || cell[first_digit] == '0') return std::nullopt;
  std::string plain(cell.substr(0, at));
  if (plain.find(decimal_mark) != std::string::npos) return std::nullopt;
  for (; at < cell.size() && cell[at] == group_mark; at += 4) {
    if (std::min(cell.find_first_not_of(digits, at + 1), cell.size()) != at + 4) {
      return std::nullopt;
    }
    plain += cell.substr(at + 1, 3);
  }
  if (at < cell.size() && cell[at] != decimal_mark) return std::nullopt;
  return parse_number(plain.append(cell.substr(at)), decimal_mark);
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::array<std::string_view, 7> blanks{" ",      "\t",     "\u00a0", "\u200b",
                                                   "\u202f", "\u3000", "\ufeff"};
  const auto plain = [](char c) { return c > ' ' && static_cast<unsigned char>(c) < 0x80; };
  for (std::size_t before = 0; before != text.size();) {
    if (text.empty() || (plain(text.front()) && plain(text.back()))) break;
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string quote_cell(std::string_view text) {
  std::size_t shown = std::min<std::size_t>(text.size(), 60);
  while (shown > 0 && shown < text.size() && (text[shown] & 0xc0) == 0x80) --shown;
  std::string quoted = "\"";
  for (const char c : text.substr(0, shown)) {
    const auto code = static_cast<unsigned char>(c);
    quoted += code < 0x20 || code == 0x7f ? fmt::format("\\x{:02x}", code) : std::string(1, c);
  }
  return quoted + (shown < text.size() ? "...\"" : "\"");
}

std::string in_quotes(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string quote_some(const std::vector<std::string>& texts) {
  constexpr std::size_t most_shown = 30;
  std::string list;
  for (std::size_t i = 0; i < std::min(texts.size(), most_shown); ++i) {
    list += (i > 0 ? ", " : "") + quote_cell(texts[i]);
  }
  return texts.size() > most_shown ? list + ", ..." : list;
}

std::string loose_name(std::string_view name) {
  std::string loose = lower_case(name);
  std::erase_if(loose,
                [](char c) { return std::string_view(" _-.:").find(c) != std::string::npos; });
  return loose;
}

std::optional<double> parse_number(std::string_view cell, char decimal_mark) {
  const bool minus = cell.starts_with(minus_sign);
  if (minus || cell.starts_with('+')) {
    cell.remove_prefix(minus ? minus_sign.size() : 1);
    if (cell.starts_with('-')) return std::nullopt;
  }
  // "1," is a number and a separator far more often than a number with a bare decimal comma.
  if (cell.empty() || (decimal_mark == ',' && !is_digit(cell.back()))) return std::nullopt;
  double value = 0;
  const char* end = cell.data() + cell.size();
  const auto result = fast_float::from_chars_advanced(
      cell.data(), end, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal_mark));
  // Newer releases call a number that rounds to 0 out of range. One that is too large is infinite.
  if (result.ec == std::errc::invalid_argument || result.ptr != end || !std::isfinite(value))
    return std::nullopt;
  return minus ? -value : value;
}

bool is_number(std::string_view cell) {
  return parse_number(cell, '.') || parse_number(cell, ',') || parse_grouped(cell, '.') ||
         parse_grouped(cell, ',');
}

std::optional<double> parse_boolean(std::string_view cell) {
  if (cell.size() == 4 && lower_case(cell) == "true") return 1;
  if (cell.size() == 5 && lower_case(cell) == "false") return 0;
  return std::nullopt;
}

bool is_value(std::string_view cell) { return is_number(cell) || parse_boolean(cell); }

bool starts_with_spreadsheet_error(std::string_view text) {
  constexpr std::array<std::string_view, 13> errors{
      "#N/A",   "#DIV/0!", "#VALUE!", "#REF!",    "#NAME?",  "#NUM!",  "#NULL!",
      "#WERT!", "#ZAHL!",  "#BEZUG!", "#VALEUR!", "#SPILL!", "#ERROR!"};
  return text.starts_with('#') && std::any_of(errors.begin(), errors.end(),
                                              [&](auto error) { return text.starts_with(error); });
}

bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 12> marks{"",     "na",   "n/a", "nan", "-nan", "<na>",
                                                   "null", "none", "?",   "-",   ".",    "\\n"};
  if (cell.size() > 4) return starts_with_spreadsheet_error(cell);
  return cell == "#N/A" || std::find(marks.begin(), marks.end(), lower_case(cell)) != marks.end();
}

NumberReader::NumberReader(std::string source, std::string_view decimal)
    : source_(std::move(source)),
      mark_(decimal == "comma" ? ',' : '.'),
      given_(!decimal.empty()),
      certain_(given_) {}

std::optional<double> NumberReader::read(std::string_view cell, std::size_t line,
                                         std::size_t column) {
  const auto place = [&] {
    return fmt::format("line {}, column {}: {}", line, column + 1, quote_cell(cell));
  };
  std::optional<double> value = parse_number(cell, mark_);
  if (!value) {
    if (given_) return parse_grouped(cell, mark_);
    if (!is_number(cell)) return std::nullopt;
    value = parse_number(cell, other_mark(mark_));
    if (!value || !first_marked_.empty()) {
      throw InputError(fmt::format(
          "{}, {} {}. Write all numbers alike or, if thousands are grouped, set \"decimal\" to "
          "\"point\" or \"comma\" beside the path.",
          source_, place(),
          value ? fmt::format("has another decimal mark than {}", first_marked_)
                : "has grouped thousands"));
    }
    mark_ = other_mark(mark_);
  }
  if (!certain_ && cell.find(mark_) != std::string_view::npos) {
    if (first_marked_.empty()) first_marked_ = place();
    certain_ = !parse_grouped(cell, other_mark(mark_));
  }
  return value;
}

void NumberReader::finish(char separator, std::vector<std::string>& notes) const {
  if (first_marked_.empty()) return;
  if (mark_ == ',' && !certain_) {
    throw InputError(fmt::format(
        "{}, {} may have a decimal comma or grouped thousands, and no other number settles it. Set "
        "\"decimal\" to \"comma\" or \"point\" beside the path.",
        source_, first_marked_));
  }
  if (mark_ == ',') {
    notes.push_back(source_ + ": numbers were read with decimal commas.");
  } else if (separator == ';' && !certain_) {
    notes.push_back(fmt::format(
        "{}, {} was read with a decimal point. If the points group thousands, set \"decimal\" to "
        "\"comma\" beside the path.",
        source_, first_marked_));
  }
}

}  // namespace edas
