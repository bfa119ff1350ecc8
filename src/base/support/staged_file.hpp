#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

namespace edas {

/// A file that is written beside its target under a hidden name, and replaces the target in one
/// step. Until then, a failure or a kill leaves the target as it was. Failures throw
/// std::runtime_error with the path and the cause.
class StagedFile {
 public:
  explicit StagedFile(std::filesystem::path target);
  ~StagedFile();
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;

  void write(std::string_view bytes);
  /// Puts everything on the disk, which is where a lack of space shows.
  void finish();
  /// Finishes, and replaces the target in a way that survives a power cut.
  void commit();
  /// The same for one of many files, after which the caller calls `sync_folder` once.
  void replace_target();

  /// Removes what killed runs left half-written in `folder`.
  static void remove_leftovers(const std::filesystem::path& folder);

 private:
  void write_through(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::filesystem::path target_;
  std::filesystem::path staged_;
  int descriptor_ = -1;
  std::string buffer_;
};

/// Its message is for a run that has begun, and so can be resumed.
class DiskFull : public std::runtime_error {
 public:
  explicit DiskFull(const std::string& fault)
      : std::runtime_error(fault +
                           " Earlier results are whole. Make room, then go on with --resume."),
        fault_(fault) {}

  [[noreturn]] void throw_with_nothing_to_resume() const {
    throw std::runtime_error(fault_ + " Earlier results are whole. Make room, then try again.");
  }

 private:
  std::string fault_;
};

/// Throws std::runtime_error "cannot <action> <path>: <cause>. <cure>" for an errno value.
[[noreturn]] void throw_file_error(std::string_view action, const std::filesystem::path& path,
                                   int error);

/// Puts the folder's renamings on the disk, or throws as above.
void sync_folder(const std::filesystem::path& folder);

/// Makes a folder and its parents, or throws as above.
void create_folder(const std::filesystem::path& folder);

}  // namespace edas
