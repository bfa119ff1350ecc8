#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "run/driver/folder_lock.hpp"
#include "run/driver/result_folder.hpp"
#include "run/driver/run_study.hpp"
#include "study/cases/identity.hpp"

namespace edas {

/// A run's hold on its result folder, from the first look at it to the finished files. Whatever can
/// keep the results from being written is found before simulating.
class Destination {
 public:
  /// Changes nothing, and refuses at once a folder that the run may not use.
  explicit Destination(const RunRequest& request);
  ~Destination();
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;

  /// Locks the folder and takes up what is saved there. `warnings` gains those about the earlier
  /// parts of the run. False when the run has finished already.
  bool claim(const Study& study, const RunIdentity& identity, std::vector<std::string>& warnings);

  const Checkpoints& checkpoints() const { return checkpoints_; }
  /// Whether it has taken up a run that an earlier release began.
  bool began_before(std::string_view release) const { return begun_ && begun_->is_before(release); }

  void write(const Study& study, const RunResults& results, const std::string& summary) const;

 private:
  bool take_over(const Study& study, const RunIdentity& identity,
                 std::vector<std::string>& warnings);
  bool is_in_folder(const std::filesystem::path& file, const std::string& name) const;
  std::vector<ResultFile> sources_to_save(const Study& study) const;
  /// The experiment and inputs there that this run saved or reads, and so must not clear away.
  std::set<std::string> sources_in_folder(const Study& study) const;
  void require_permission() const;
  void require_room(const Study& study) const;
  void require_same(const RunIdentity& earlier, const RunIdentity& now) const;
  bool finished(const RunIdentity& identity) const;

  const RunRequest& request_;
  ResultFolder folder_;
  std::optional<FolderLock> lock_;
  Checkpoints checkpoints_;
  bool started_ = false;
  std::optional<RunIdentity> begun_;
};

}  // namespace edas
