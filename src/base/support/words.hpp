// Putting sentences together.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

/// With ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// For example "1 row" and "2 rows".
std::string count_of(std::size_t count, std::string_view noun);

/// Adds `item` to a list in text, after `separator` unless it is the first.
void append_item(std::string& list, std::string_view separator, std::string_view item);

/// A method's description, and then its source in brackets. Either may be empty.
std::string credited(std::string description, const std::string& source);

/// With a space between those that are not empty.
std::string joined_sentences(std::initializer_list<std::string> texts);

constexpr std::string_view replacement_character = "\uFFFD";

struct Character {
  char32_t code;
  std::string_view bytes;
};

/// Removes the first character of `text`, which is not empty. A stray byte reads as U+FFFD.
Character take_character(std::string_view& text);

/// Valid UTF-8 of at most `characters`, with an ellipsis in the middle of what was longer: labels
/// tend to differ at their ends.
std::string shorten(std::string_view text, std::size_t characters);

/// Each distinct text once, in the order of its first appearance, with the numbers of the cases or
/// algorithms that have it.
class SharedTexts {
 public:
  struct Entry {
    std::string text{};
    std::vector<std::size_t> owners{};
  };

  /// The owners come in increasing order.
  void add(const std::string& text, std::optional<std::size_t> owner = {});

  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }
  std::size_t size() const { return entries_.size(); }

 private:
  std::vector<Entry> entries_;
  std::map<std::string, std::size_t> places_;
};

}  // namespace edas
