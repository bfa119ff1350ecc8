#pragma once

#include <string>

namespace edas {

/// Replaces this process with one that puts the public files into `folder`. `from` is a mirror's
/// address, a local folder, or empty for each file's own origin. Returns only by throwing.
[[noreturn]] void fetch_public_files(const std::string& folder, const std::string& from);

}  // namespace edas
