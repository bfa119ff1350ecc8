#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "run/checkpoint/checkpoint_file.hpp"
#include "study/cases/identity.hpp"

namespace edas {

/// The `checkpoint` folder of a run: its identity, the collector's state, and a snapshot of each
/// long job under way. Every file stands alone, so threads and processes save without waiting for
/// one another, and a damaged file costs only its own work.
class Checkpoints {
 public:
  using Warn = std::function<void(const std::string&)>;

  /// `warn` hears of damaged files, from any thread.
  Checkpoints(const std::filesystem::path& result_folder, Warn warn);

  bool holds_work() const;
  /// Joins the run that is saved here. Empty when there is none, or its identity is damaged.
  std::optional<RunIdentity> open();
  /// Saves a run's identity. Saved work stays, and serves only if the same run did it.
  void start(const RunIdentity& identity);
  /// Adds to the warnings about how the run was done, which must outlast every interruption, and
  /// returns them all.
  std::vector<std::string> keep_warnings(const std::vector<std::string>& added) const;
  /// Throws now what the first save would throw later.
  void require_writable() const;
  std::uint32_t run_id() const { return run_id_; }
  /// Removes the checkpoint files, and their folder unless it holds others.
  void clear() const;

  static constexpr const char* statistics_name = "statistics.ckpt";
  static constexpr const char* tuning_name = "tuning.ckpt";  ///< the statistics of the candidates
  /// A snapshot's file is named by some numbers.
  using SnapshotName = std::vector<std::uint32_t>;
  static std::string file_of(const SnapshotName& name);
  std::vector<SnapshotName> snapshots() const;

  void save(const std::string& file, const std::function<void(BinaryWriter&)>& write) const;
  /// False when nothing whole is saved. What `read` has changed must then be dropped.
  bool load(const std::string& file,
            const std::function<void(BinaryReader&, std::uint32_t format)>& read) const;
  void discard(const std::string& file) const;

 private:
  std::filesystem::path folder_;
  Warn warn_;
  std::uint32_t run_id_ = 0;
};

}  // namespace edas
