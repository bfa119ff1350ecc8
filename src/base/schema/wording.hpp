// Small pieces of text handling for keys and messages.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace edas::config {

using Words = std::vector<std::string>;

/// At most a line's worth, cut between characters.
std::string shortened(std::string_view text);

/// "a, b or c", with `last` for "or".
std::string listed(const Words& words, std::string_view last = "or");

/// The candidate that `word` is most likely a misspelling or an abbreviation of.
std::optional<std::string> nearest(std::string_view word, const Words& candidates);

/// What else the field calls a key or a type, with spaces between. Unlike aliases, these words are
/// not accepted: they only lead an error message to the right name.
using OtherWords = std::string_view;

/// Whether `word` is one of `words`, apart from case and word separators.
bool is_among(std::string_view word, OtherWords words);

/// The pieces between separators, without the spaces round them.
Words split(std::string_view text, char separator);

/// "parent.child", or "child" at the top level.
std::string dotted(const std::string& parent, std::string_view child);

/// Whether the dotted `key` lies strictly beneath `ancestor`.
bool is_beneath(std::string_view key, std::string_view ancestor);

/// A list index or an agent number, in plain digits without leading zeros.
std::optional<std::size_t> as_index(std::string_view text);

}  // namespace edas::config
