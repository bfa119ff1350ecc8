// A script does the work, so that downloads follow the user's own settings for curl and its proxy.
#include "faces/cli/fetch.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <vector>

#include "base/support/embedded.hpp"
#include "base/support/public_files.hpp"
#include "edas/error.hpp"

namespace edas {

void fetch_public_files(const std::string& folder, const std::string& from) {
  const bool local = !from.empty() && from.find("://") == std::string::npos;
  if (std::error_code ignored; local && !std::filesystem::is_directory(from, ignored)) {
    throw InputError(fmt::format(
        "--from: {} is not a folder. Give one, or an address that starts with https://.", from));
  }
  // As absolute paths, no name can pass for an option.
  std::vector<std::string> words{"bash",
                                 "-c",
                                 std::string(embedded_file("src/faces/cli/fetch.sh")),
                                 "edas fetch",
                                 std::filesystem::absolute(folder).string(),
                                 local ? std::filesystem::absolute(from).string() : from};
  for (const PublicFile& file : public_files) {
    for (const auto word : {file.path, file.origin, file.sha256}) words.emplace_back(word);
  }
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  execvp("bash", arguments.data());
  throw std::runtime_error("edas fetch needs bash, curl and gzip. Install them, and try again.");
}

}  // namespace edas
