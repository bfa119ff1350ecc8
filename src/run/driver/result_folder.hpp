#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/support/staged_file.hpp"
#include "results/stored/csv.hpp"
#include "results/stored/curves.hpp"
#include "results/stored/summary.hpp"

namespace edas {

constexpr const char* experiment_name = "experiment.json";
constexpr const char* inputs_folder = "inputs";
constexpr const char* iterates_folder = "iterates";
constexpr const char* report_name = "report.html";

struct ResultFile {
  using Sink = std::function<void(std::string_view)>;

  std::string name{};  ///< inside the folder
  std::function<void(const Sink&)> write{};
};

std::vector<std::string> names_of(const std::vector<ResultFile>& files);

/// A folder of results. It keeps a hidden list of the files that edas wrote there, and never
/// replaces or removes any other.
class ResultFolder {
 public:
  /// Changes nothing. Throws InputError when `path` is not a folder.
  explicit ResultFolder(std::filesystem::path path);

  bool holds(const std::string& name) const;
  bool holds_results() const;
  /// Throws InputError.
  std::string read(const std::string& name) const;
  /// False when it exists and edas did not write it.
  bool is_replaceable(const std::string& name) const;
  /// Throws now what `publish` would throw for want of permission.
  void require_writable(bool with_iterates) const;
  /// Throws InputError when one of these exists and edas did not write it.
  void require_replaceable(const std::vector<std::string>& names) const;

  /// Writes all the files before it replaces any, and then removes the earlier files but those in
  /// `kept`, which may name folders too. The folder must be locked.
  void publish(const std::vector<ResultFile>& files, const std::set<std::string>& kept = {}) const;
  /// The same, but it removes nothing.
  void add(const std::vector<ResultFile>& files) const;

 private:
  std::optional<std::set<std::string>> listed_files() const;
  void write_list(const std::set<std::string>& names) const;

  std::filesystem::path path_;
};

}  // namespace edas
