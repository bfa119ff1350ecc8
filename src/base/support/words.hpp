// Putting sentences together.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace edas {

/// With ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// For example "1 row" and "2 rows".
std::string count_of(std::size_t count, std::string_view noun);

/// Adds `item` to a list in text, after `separator` unless it is the first.
void append_item(std::string& list, std::string_view separator, std::string_view item);

}  // namespace edas
