// A folder that holds the results of an earlier run.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "run/checkpoint/checkpoints.hpp"

namespace edas {

/// The files of a finished run by name, less its report. Throws InputError for damaged ones.
std::map<std::string, std::string> read_result_files(const std::filesystem::path& folder);

/// Draws the report of a result folder again.
void redraw_report(const std::filesystem::path& folder, const Checkpoints::Warn& warn);

}  // namespace edas
