#pragma once

#include <filesystem>
#include <limits>

namespace edas {

/// What a container or a job scheduler allows this process, together with the others in its groups.
struct GroupLimits {
  double bytes = std::numeric_limits<double>::infinity();
  double cores = std::numeric_limits<double>::infinity();
};

/// From control groups of version 1 or 2, as /proc and /sys under `root` show them.
GroupLimits read_group_limits(const std::filesystem::path& root = "/");

}  // namespace edas
