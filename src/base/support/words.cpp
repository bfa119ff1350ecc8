#include "base/support/words.hpp"

#include <fmt/format.h>

namespace edas {

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void append_item(std::string& list, std::string_view separator, std::string_view item) {
  if (!list.empty()) list += separator;
  list += item;
}

Character take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t length = lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  bool valid = length <= text.size() && (lead < 0x80 || (lead >= 0xC2 && lead <= 0xF4));
  char32_t code = length == 1 ? lead : lead & (0x7FU >> length);
  for (std::size_t at = 1; valid && at < length; ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    valid = (byte & 0xC0U) == 0x80;
    code = code << 6U | (byte & 0x3FU);
  }
  const Character character{valid ? code : 0xFFFD,
                            valid ? text.substr(0, length) : replacement_character};
  text.remove_prefix(valid ? length : 1);
  return character;
}

std::string shorten(std::string_view text, std::size_t characters) {
  std::size_t count = 0;
  for (std::string_view rest = text; !rest.empty(); take_character(rest)) ++count;
  const std::size_t tail = characters / 3;
  const std::size_t head =
      count > characters && characters > 0 ? characters - tail - 1 : characters;
  std::string kept;
  for (std::size_t at = 0; !text.empty(); ++at) {
    const std::string_view bytes = take_character(text).bytes;
    if (at < head || at + tail >= count) {
      kept += bytes;
    } else if (at == head) {
      kept += "…";
    }
  }
  return kept;
}

std::string credited(std::string description, const std::string& source) {
  if (!source.empty()) append_item(description, " ", "(" + source + ")");
  return description;
}

std::string joined_sentences(std::initializer_list<std::string> texts) {
  std::string joined;
  for (const std::string& text : texts) {
    if (!text.empty()) append_item(joined, " ", text);
  }
  return joined;
}

void SharedTexts::add(const std::string& text, std::optional<std::size_t> owner) {
  const auto [place, is_new] = places_.try_emplace(text, entries_.size());
  if (is_new) entries_.push_back({text});
  std::vector<std::size_t>& owners = entries_[place->second].owners;
  if (owner && (owners.empty() || owners.back() != *owner)) owners.push_back(*owner);
}

}  // namespace edas
