#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

/// `text` with control characters and bytes that are not UTF-8 written as \xNN, so that users'
/// text cannot drive a terminal.
std::string printable(std::string_view text);

/// Writes `text` like that, but keeps its line ends.
void print_lines(std::FILE* stream, std::string_view text);

/// The number of characters in UTF-8 text.
std::size_t character_count(std::string_view text);

/// Printable lines, with the cells lined up in columns.
std::string aligned(const std::vector<std::vector<std::string>>& rows);

/// At most about 40 characters of `text`.
std::string abridged(std::string_view text);

}  // namespace edas
