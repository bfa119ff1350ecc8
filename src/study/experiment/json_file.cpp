#include "study/experiment/json_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/schema/limits.hpp"
#include "base/schema/value.hpp"
#include "edas/error.hpp"
#include "files/text/text_file.hpp"

namespace edas::config {
namespace {

/// A guessed code page may garble names, labels and paths, so it is trusted only with comments.
bool survives_a_guess(const std::string& text) {
  try {
    return std::ranges::all_of(to_json(read_json(text)), [](char c) { return (c & 0x80) == 0; });
  } catch (const Mistake&) {
    return false;
  }
}

}  // namespace

std::string read_up_to_limit(const std::filesystem::path& file, std::string_view what) {
  std::ifstream stream(file, std::ios::binary);
  std::string bytes;
  std::string block(1 << 16, '\0');
  while (stream && bytes.size() <= limits::file_bytes) {
    stream.read(block.data(), std::ssize(block));
    bytes.append(block, 0, stream.gcount());
  }
  if (!stream && !stream.eof()) {
    throw InputError(
        fmt::format("{}: cannot read the {}: {}.", file.string(), what, std::strerror(errno)));
  }
  return bytes;
}

std::string decode(std::string_view bytes, const std::string& source) {
  std::vector<std::string> guesses;
  std::string text = decode_text(std::string(bytes), source, {}, &guesses);
  if (guesses.empty() || survives_a_guess(text)) return text;
  return decode_text(std::string(bytes), source, "utf-8");
}

}  // namespace edas::config
