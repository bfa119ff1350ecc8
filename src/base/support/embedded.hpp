// Files of the source tree that the build puts inside the program: see cmake/embed.cmake.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace edas {

struct EmbeddedFile {
  std::string_view path;  ///< from the top of the source tree
  std::string_view content;
};

std::span<const EmbeddedFile> embedded_files();

inline std::string_view embedded_file(std::string_view path) {
  for (const EmbeddedFile& file : embedded_files()) {
    if (file.path == path) return file.content;
  }
  throw std::out_of_range(std::string(path) + " was not built into the program");
}

}  // namespace edas
