#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/support/public_files.hpp"
#include "edas/error.hpp"
#include "files/text/input_log.hpp"
#include "files/text/text_file.hpp"
#include "files/text/unpack.hpp"

namespace edas {
namespace {

[[noreturn]] void refuse_unreadable(const std::string& source) {
  throw InputError(fmt::format("{}: cannot read the file ({}). Check the path.", source,
                               std::generic_category().message(errno)));
}

std::string stored_bytes(const std::filesystem::path& path) {
  const std::string source = path.string();
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) refuse_unreadable(source);

  std::string bytes;
  std::error_code unknown;  // a pipe has no size
  if (const auto size = std::filesystem::file_size(path, unknown); !unknown) {
    require_room_to_read(size, source);
    bytes.reserve(size);
  }
  std::string block(std::size_t{1} << 18, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (bytes.size() + count > bytes.capacity()) require_room_to_read(2 * bytes.size(), source);
    bytes.append(block, 0, count);
  }
  if (std::ferror(file.get()) != 0) refuse_unreadable(source);
  return bytes;
}

std::string cure_for_absent(const std::filesystem::path& path, std::string_view key) {
  std::filesystem::path twin = path;
  twin = path.extension() == ".gz" ? twin.replace_extension() : twin += ".gz";
  if (std::error_code ignored; std::filesystem::exists(twin, ignored)) {
    return fmt::format("Did you mean {}?", twin.string());
  }
  if (const auto command = command_to_fetch(path)) return "To download it:\n  " + *command;
  return fmt::format("Correct the path, or give one with --set {}=FILE.", key);
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  return unpack(stored_bytes(path), path.string());
}

std::string read_input(const std::filesystem::path& path, std::string_view key) {
  const std::string source = path.string();
  std::error_code ignored;
  if (!InputLog::is_attached(path) &&
      std::filesystem::status(path, ignored).type() == std::filesystem::file_type::not_found) {
    throw InputError(
        fmt::format("{}: {} does not exist. {}", key, source, cure_for_absent(path, key)));
  }
  std::string bytes = unpack(InputLog::read(path, stored_bytes), source);
  refuse_foreign_format(bytes, source);
  return bytes;
}

}  // namespace edas
