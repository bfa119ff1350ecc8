// A program of its own, since it stands between edas and the system's fsync.
#include <doctest/doctest.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <set>

#include "edas/run.hpp"
#include "support/files.hpp"

namespace fs = std::filesystem;

namespace {

fs::path watched;
/// The folders that were synced when the results and the checkpoint were both there.
std::set<fs::path> synced_in_time;

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int fsync(int descriptor) {
  if (fs::exists(watched / "summary.json") && fs::exists(watched / "checkpoint/experiment.ckpt")) {
    synced_in_time.insert(fs::read_symlink("/proc/self/fd/" + std::to_string(descriptor)));
  }
  return static_cast<int>(syscall(SYS_fsync, descriptor));
}

TEST_CASE("the results' folders reach the disk before the checkpoint is removed") {
  const edas::test::TempFolder folder;
  watched = fs::canonical(folder.path()) / "r";
  edas::run_file(edas::test::source_path("tests/run/checkpoint/format_1/experiment.json"),
                 {.folder = watched});
  CHECK(synced_in_time == std::set<fs::path>{watched, watched / "figures"});
  CHECK_FALSE(fs::exists(watched / "checkpoint"));
}
