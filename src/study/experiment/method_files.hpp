#pragma once

#include <map>
#include <optional>
#include <string>

#include "study/experiment/sweep.hpp"

namespace edas::config {

/// The files that entries of `algorithms` name. Their keys are copied into the experiment, which
/// then runs, resumes and is stored without them. Whatever throws, throws Mistake.
class MethodFiles {
 public:
  MethodFiles(const Rule& root, const PathBase& base)
      : entry_rule_(root.child("algorithms")->parts.front()), root_(root), base_(base) {}

  /// With no entry left that names a file. A sweep over an entry's file becomes one over the entry.
  Draft read_into(Draft draft);

  /// A setting that changes or removes a part of what a file gives needs that to be in the draft.
  /// One that gives a file to a bare name drops the name.
  void prepare_to_set(const std::string& key, const Value& value, Draft& draft);

  /// Such as "method.json, line 3", for an origin in one of these files.
  std::optional<std::string> place_of(Origin origin) const;

 private:
  bool takes_file(const Value& entry) const;
  bool names_file(const Value& entry) const { return entry.has("file") && takes_file(entry); }
  /// `key` is the place of the list or the entry.
  Value whole_entries(const Value& list, const std::string& key);
  Value whole_entry(const Value& entry, const std::string& key);
  void sweep_whole_entry(const std::string& entry_key, Draft& draft);
  const Value& content_of(const Value& file, const std::string& key);

  const Rule& entry_rule_;
  const Rule& root_;
  const PathBase& base_;
  std::map<std::string, Value> contents_;  ///< by absolute path
  /// The files' lines are numbered on from beyond any experiment's last. Each file stands under
  /// the origin before its first line.
  std::map<Origin, std::string> paths_;
  std::size_t bytes_read_ = 0;
};

}  // namespace edas::config
