#pragma once

#include <filesystem>

namespace edas {

/// Keeps other runs out of a folder. The system releases the lock when its process dies, so a dead
/// run's lock file is no obstacle.
class FolderLock {
 public:
  /// Creates the folder if need be. Throws InputError when another run holds it.
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// False on a file system without locks.
  bool held() const { return held_; }

  /// Throws as the constructor would, but changes nothing.
  static void require_free(const std::filesystem::path& folder);

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
  bool held_ = false;
};

}  // namespace edas
