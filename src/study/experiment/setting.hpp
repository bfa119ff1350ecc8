#pragma once

#include <string>

#include "study/experiment/sweep.hpp"

namespace edas::config {

/// Applies one KEY=VALUE of --set, so that it holds in every case. Throws Mistake.
void apply_setting(Draft& draft, const Rule& root, const std::string& setting);

}  // namespace edas::config
