#pragma once

#include <string>

#include "study/experiment/method_files.hpp"

namespace edas::config {

/// Applies one KEY=VALUE of --set, so that it holds in every case. Throws Mistake.
void apply_setting(Draft& draft, const Rule& root, MethodFiles& files, const std::string& setting);

}  // namespace edas::config
