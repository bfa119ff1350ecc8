#include "base/support/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace edas {
namespace {

namespace fs = std::filesystem;

/// A file without a limit holds "max" or -1, or is absent.
double limit_in_file(const fs::path& path) {
  double limit = 0;
  return std::ifstream(path) >> limit && limit > 0 ? limit
                                                   : std::numeric_limits<double>::infinity();
}

void tighten(GroupLimits& limits, const fs::path& group) {
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    limits.bytes = std::min(limits.bytes, limit_in_file(group / name));
  }
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0) limits.cores = std::min(limits.cores, quota / period);
}

struct GroupMount {
  fs::path top_group{};  ///< in a container, the container's own
  fs::path folder{};
  std::string options{};  ///< which name the controllers; empty for version 2
};

std::vector<GroupMount> group_mounts(const fs::path& root) {
  std::vector<GroupMount> mounts;
  std::ifstream table(root / "proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    // ID PARENT DEVICE ROOT FOLDER OPTIONS... - TYPE SOURCE OPTIONS
    std::istringstream fields(line);
    GroupMount mount;
    std::string word;
    std::string type;
    fields >> word >> word >> word >> mount.top_group >> mount.folder;
    while (fields >> word && word != "-") continue;
    fields >> type >> word >> word;
    if (type == "cgroup") mount.options = ',' + word + ',';
    if (type == "cgroup" || type == "cgroup2") mounts.push_back(std::move(mount));
  }
  return mounts;
}

}  // namespace

GroupLimits read_group_limits(const fs::path& root) {
  GroupLimits limits;
  const std::vector<GroupMount> mounts = group_mounts(root);
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    for (const GroupMount& mount : mounts) {
      const bool serves = controllers.empty()
                              ? mount.options.empty()
                              : mount.options.find(',' + controllers + ',') != std::string::npos;
      if (!serves) continue;
      // The limit may be on any group from the top one down to this process's own.
      fs::path folder = root / mount.folder.relative_path();
      tighten(limits, folder);
      for (const fs::path& name : fs::path(group).lexically_relative(mount.top_group)) {
        if (name == "..") break;
        tighten(limits, folder /= name);
      }
    }
  }
  return limits;
}

}  // namespace edas
