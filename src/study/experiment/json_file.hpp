// The text of an experiment, or of a method, from its file.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace edas::config {

/// Stops once past the size limit, so that a device or a huge file is refused at once. Throws an
/// InputError that calls it `what`.
std::string read_up_to_limit(const std::filesystem::path& file, std::string_view what);

/// As UTF-8. Throws InputError.
std::string decode(std::string_view bytes, const std::string& source);

}  // namespace edas::config
