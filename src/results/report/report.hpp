#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "results/model/run_results.hpp"

namespace edas {

struct ReportFile {
  std::filesystem::path path{};  ///< inside the result folder
  std::string content{};
};

/// report.html, and then figures/*.svg.
std::vector<ReportFile> draw_report(const RunResults& results);

}  // namespace edas
