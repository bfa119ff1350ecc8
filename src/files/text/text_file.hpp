#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

/// A file's bytes, unpacked as files/text/unpack.hpp says. Throws InputError.
std::string read_file(const std::filesystem::path& path);

/// The same for a graph or data file, which the experiment's `key` names. One that is absent is
/// refused with the way to get it, and one in a format that edas does not read with its name.
std::string read_input(const std::filesystem::path& path, std::string_view key);

/// Throws an InputError that names the format, if `bytes` begin like one that edas does not read.
void refuse_foreign_format(std::string_view bytes, const std::string& source);

/// UTF-8 with "\n" line ends and no byte-order mark, from any encoding and line ending. An empty
/// `encoding` is told from the content. `source` names the file in an InputError. When a code page
/// had to be assumed, a sentence that says so is added to `notes`.
std::string decode_text(std::string bytes, const std::string& source,
                        std::string_view encoding = {}, std::vector<std::string>* notes = nullptr);

/// UTF-8 text in lower case and without accents, so that names that look alike are equal.
std::string without_case_or_accents(std::string_view text);

}  // namespace edas
