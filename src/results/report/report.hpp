#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace edas {

struct ReportFile {
  std::filesystem::path path{};  ///< inside the result folder
  std::string content{};
};

/// report.html and figures/*.svg, from the text of summary.json and curves.csv alone. `folder`
/// names them in the InputError that a damaged file gets.
std::vector<ReportFile> draw_report(std::string_view summary_json, std::string_view curves_csv,
                                    const std::filesystem::path& folder);

}  // namespace edas
