#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace edas {

using Json = nlohmann::ordered_json;

/// With a space after each comma and colon. `spell` gives each key and each single value.
std::string one_line(const Json& value, std::string (*spell)(const Json&));

/// A string without its quotes and escapes, and anything else as JSON.
std::string unquoted(const Json& value);

}  // namespace edas
