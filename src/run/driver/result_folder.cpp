#include "run/driver/result_folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <deque>
#include <fstream>

#include "base/support/interruption.hpp"
#include "base/support/staged_file.hpp"
#include "edas/error.hpp"
#include "files/text/text_file.hpp"
#include "study/cases/identity.hpp"

namespace edas {
namespace {

namespace fs = std::filesystem;

constexpr const char* list_name = ".edas-files";
constexpr const char* figures_name = "figures";
constexpr std::array subfolders{figures_name, inputs_folder, iterates_folder};

std::set<std::string> usual_files() { return {curves_name, report_name, summary_name}; }

bool is_source_name(const fs::path& name) {
  constexpr std::array<std::string_view, 4> extensions{".csv", ".json", ".npy", ".npz"};
  return name == experiment_name || (name.parent_path() == inputs_folder &&
                                     std::ranges::count(extensions, name.extension().string()) > 0);
}

/// A list may have come with a folder from elsewhere, so it can name only what edas could write.
bool is_result_name(const fs::path& name) {
  if (name.parent_path() == figures_name) return name.extension() == ".svg";
  if (name.parent_path() == iterates_folder) return name.extension() == ".npy";
  return name == curves_name || name == nodes_name || name == report_name || name == summary_name ||
         is_source_name(name);
}

}  // namespace

std::vector<std::string> names_of(const std::vector<ResultFile>& files) {
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const ResultFile& file : files) names.push_back(file.name);
  return names;
}

ResultFolder::ResultFolder(fs::path path) : path_(std::move(path)) {
  std::error_code ignored;
  for (fs::path part = path_; part.has_relative_path(); part = part.parent_path()) {
    if (fs::exists(part, ignored) && !fs::is_directory(part, ignored)) {
      throw InputError(
          fmt::format("{} is a file, not a folder. Name a folder for the results.", part.string()));
    }
  }
}

bool ResultFolder::holds(const std::string& name) const {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path_ / name, ignored));
}

bool ResultFolder::holds_results() const {
  return holds(curves_name) || holds(summary_name) || holds(report_name);
}

std::string ResultFolder::read(const std::string& name) const { return read_file(path_ / name); }

std::optional<std::set<std::string>> ResultFolder::listed_files() const {
  std::ifstream list(path_ / list_name);
  if (!list) return std::nullopt;
  std::set<std::string> names;
  for (std::string name; std::getline(list, name);) {
    if (is_result_name(name)) names.insert(name);
  }
  return names;
}

void ResultFolder::write_list(const std::set<std::string>& names) const {
  StagedFile list(path_ / list_name);
  for (const std::string& name : names) list.write(name + "\n");
  list.commit();
}

bool ResultFolder::is_replaceable(const std::string& name) const {
  if (!holds(name)) return true;
  std::error_code ignored;
  if (fs::is_directory(fs::symlink_status(path_ / name, ignored))) return false;
  if (const auto listed = listed_files()) return listed->contains(name);
  // A copy may have lost the hidden list. Then its summary vouches for the usual files.
  return name != nodes_name && !is_source_name(name) && holds(summary_name) &&
         identity_in_summary(read(summary_name));
}

void ResultFolder::require_writable(bool with_iterates) const {
  const StagedFile beside_results(path_ / summary_name);
  for (const char* name : {figures_name, iterates_folder}) {
    if (!holds(name) || (name == iterates_folder && !with_iterates)) continue;
    if (std::error_code ignored; !fs::is_directory(path_ / name, ignored)) {
      throw InputError(
          fmt::format("{} is in the way of the folder of {}. Move it, or choose another folder.",
                      (path_ / name).string(), name));
    }
    const StagedFile inside(path_ / name / summary_name);
  }
}

void ResultFolder::require_replaceable(const std::vector<std::string>& names) const {
  for (const std::string& name : names) {
    if (is_replaceable(name)) continue;
    throw InputError(
        fmt::format("{} is in the way, and edas replaces only files that it wrote. Move it, or "
                    "choose another folder.",
                    (path_ / name).string()));
  }
}

void ResultFolder::publish(const std::vector<ResultFile>& files,
                           const std::set<std::string>& kept) const {
  const std::vector<std::string> written = names_of(files);
  require_replaceable(written);
  StagedFile::remove_leftovers(path_);
  for (const char* name : subfolders) StagedFile::remove_leftovers(path_ / name);

  std::deque<StagedFile> staged;
  for (const ResultFile& file : files) {
    create_folder((path_ / file.name).parent_path());
    StagedFile& target = staged.emplace_back(path_ / file.name);
    file.write([&](std::string_view bytes) { target.write(bytes); });
    target.finish();
  }

  // The list covers both old and new files until the end, so a kill disowns none of them.
  std::set<std::string> names = listed_files().value_or(usual_files());
  std::set<std::string> stale = names;
  std::erase_if(stale, [&](const std::string& name) {
    return kept.contains(name) || kept.contains(name.substr(0, name.find('/')));
  });
  for (const std::string& name : written) {
    stale.erase(name);
    names.insert(name);
  }
  const DeferredStop deferred;
  write_list(names);
  for (StagedFile& file : staged) file.replace_target();
  for (const char* name : subfolders) sync_folder(path_ / name);
  sync_folder(path_);
  for (const std::string& name : stale) {
    std::error_code ignored;
    fs::remove(path_ / name, ignored);
    // A folder goes with its last file. rmdir spares one that holds anything, and a link to one.
    if (fs::path(name).has_parent_path()) rmdir((path_ / name).parent_path().c_str());
    names.erase(name);
  }
  if (!stale.empty()) write_list(names);
}

void ResultFolder::add(const std::vector<ResultFile>& files) const {
  publish(files, listed_files().value_or(usual_files()));
}

}  // namespace edas
