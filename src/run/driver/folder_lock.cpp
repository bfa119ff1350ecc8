#include "run/driver/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "base/support/staged_file.hpp"
#include "edas/error.hpp"

namespace edas {
namespace {

constexpr const char* lock_name = ".edas-lock";

/// False when the file system has no locks. Closes the descriptor before it throws.
bool take_lock(int descriptor, const std::filesystem::path& folder) {
  if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) return true;
  if (errno != EWOULDBLOCK) return false;
  close(descriptor);
  throw InputError(fmt::format(
      "another run is writing to {}. Wait for it to end, or choose another folder with -o.",
      folder.string()));
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder) : path_(folder / lock_name) {
  create_folder(folder);
  for (;;) {
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor_ < 0) throw_file_error("write in the folder", folder, errno);
    held_ = take_lock(descriptor_, folder);
    // The last holder may have removed the file between the two calls above.
    struct stat status {};
    if (fstat(descriptor_, &status) != 0 || status.st_nlink > 0) return;
    close(descriptor_);
  }
}

FolderLock::~FolderLock() {
  unlink(path_.c_str());
  close(descriptor_);
}

void FolderLock::require_free(const std::filesystem::path& folder) {
  const int descriptor = open((folder / lock_name).c_str(), O_RDWR | O_NOFOLLOW | O_CLOEXEC);
  if (descriptor < 0) return;
  take_lock(descriptor, folder);
  close(descriptor);
}

}  // namespace edas
