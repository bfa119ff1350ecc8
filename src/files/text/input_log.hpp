#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>

#include "base/support/checksum.hpp"

namespace edas {

/// Of a file's bytes as they were read, before unpacking.
struct Fingerprint {
  std::uint64_t bytes = 0;
  std::uint32_t crc32 = 0;
};

using Fingerprints = std::map<std::filesystem::path, Fingerprint>;

/// While it lives, it notes every input that `read_input` reads on this thread. It also keeps what
/// came through a pipe, since another case of a sweep may need it and a pipe gives it only once.
class InputLog {
 public:
  using Files = std::map<std::filesystem::path, std::string>;

  /// `attached` may be null. Its files stand in for those on the disk.
  explicit InputLog(const Files* attached = nullptr)
      : outer_(std::exchange(current_, this)), attached_(attached) {}
  ~InputLog() { current_ = outer_; }
  InputLog(const InputLog&) = delete;
  InputLog& operator=(const InputLog&) = delete;

  const Fingerprints& fingerprints() const { return fingerprints_; }

  static bool is_attached(const std::filesystem::path& path) {
    return current_ != nullptr && current_->attached_ != nullptr &&
           current_->attached_->contains(path);
  }

  /// For an input that is no file, by bytes that would change if it did.
  static void note(const std::filesystem::path& name, std::string_view bytes) {
    if (current_ != nullptr) current_->fingerprints_[name] = {bytes.size(), checksum(bytes)};
  }

  /// The bytes of `path`, which `load` gets unless they have been kept.
  static std::string read(const std::filesystem::path& path,
                          std::string (*load)(const std::filesystem::path&)) {
    if (current_ == nullptr) return load(path);
    if (current_->piped_.contains(path)) return current_->piped_[path];
    std::string bytes = is_attached(path) ? current_->attached_->at(path) : load(path);
    note(path, bytes);
    std::error_code ignored;
    if (!is_attached(path) && !std::filesystem::is_regular_file(path, ignored))
      current_->piped_[path] = bytes;
    return bytes;
  }

 private:
  static inline thread_local InputLog* current_ = nullptr;
  InputLog* outer_;
  const Files* attached_;
  Fingerprints fingerprints_;
  Files piped_;
};

}  // namespace edas
