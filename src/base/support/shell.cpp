#include "base/support/shell.hpp"

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <string_view>

namespace edas {

std::string shell_word(const std::string& word) {
  const auto plain = [](unsigned char character) {
    return std::isalnum(character) != 0 ||
           std::string_view("-_./=:,+").find(static_cast<char>(character)) != std::string::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char character : word) {
    quoted += character == '\'' ? std::string("'\\''") : std::string(1, character);
  }
  return quoted + "'";
}

std::string edas_command() {
  const bool is_edas = std::string_view(program_invocation_short_name) == "edas";
  return is_edas ? shell_word(program_invocation_name) : "edas";
}

}  // namespace edas
