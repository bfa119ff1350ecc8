#include "base/support/public_files.hpp"

#include <fmt/format.h>

#include "base/support/shell.hpp"

namespace edas {

std::optional<std::string> command_to_fetch(const std::filesystem::path& path) {
  const std::string whole = path.string();
  if (whole.starts_with("/usr/share/datasets/fashion-mnist/"))
    return "sudo apt-get install dataset-fashion-mnist";
  for (const PublicFile& file : public_files) {
    if (!whole.ends_with(fmt::format("/{}", file.path))) continue;
    const std::string folder = whole.substr(0, whole.size() - file.path.size());
    return fmt::format("{} fetch {}", edas_command(), shell_word(folder));
  }
  return std::nullopt;
}

}  // namespace edas
