#include "base/support/staged_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <stdexcept>
#include <utility>

#include "base/support/interruption.hpp"

namespace edas {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view staged_suffix = ".edas-partial";
constexpr std::size_t buffer_bytes = 1 << 16;

}  // namespace

void throw_file_error(std::string_view action, const fs::path& path, int error) {
  const std::string fault = fmt::format("cannot {} {}: {}.", action, path.string(),
                                        std::generic_category().message(error));
  if (error == ENOSPC || error == EDQUOT || error == EFBIG) throw DiskFull(fault);
  throw std::runtime_error(fault + " Check its permissions, or choose another folder with -o.");
}

void sync_folder(const fs::path& folder) {
  // Without leave to read the folder there is no way to sync it.
  const int descriptor = open((folder / ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (error != 0 && error != EINVAL && error != ENOTSUP) throw_file_error("write", folder, error);
}

void create_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw_file_error("create the folder", folder, error.value());
}

StagedFile::StagedFile(fs::path target)
    : target_(std::move(target)),
      staged_(target_.parent_path() /
              fmt::format(".{}{}", target_.filename().string(), staged_suffix)) {
  unlink(staged_.c_str());
  descriptor_ = open(staged_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
}

StagedFile::~StagedFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!staged_.empty()) unlink(staged_.c_str());
}

void StagedFile::fail() const { throw_file_error("write", target_, errno); }

void StagedFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void StagedFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() <= buffer_bytes) {
    buffer_ += bytes;
    return;
  }
  write_through(buffer_);
  buffer_.clear();
  write_through(bytes);
}

void StagedFile::finish() {
  if (descriptor_ < 0) return;
  write_through(std::exchange(buffer_, {}));
  // Some file systems cannot sync, and say so with EINVAL.
  if (fdatasync(descriptor_) != 0 && errno != EINVAL) fail();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
}

void StagedFile::commit() {
  replace_target();
  sync_folder(target_.parent_path());
}

void StagedFile::replace_target() {
  finish();
  interruption_point();
  if (std::rename(staged_.c_str(), target_.c_str()) != 0) fail();
  staged_.clear();
}

void StagedFile::remove_leftovers(const fs::path& folder) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().string().ends_with(staged_suffix)) fs::remove(entry.path(), ignored);
  }
}

}  // namespace edas
