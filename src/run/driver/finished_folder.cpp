#include "run/driver/finished_folder.hpp"

#include <fmt/format.h>

#include "edas/error.hpp"
#include "run/driver/folder_lock.hpp"
#include "run/driver/result_files.hpp"

namespace edas {
namespace {

ResultFolder finished_folder(const std::filesystem::path& path) {
  ResultFolder folder(path);
  for (const char* name : {summary_name, curves_name}) {
    if (folder.holds(name)) continue;
    FolderLock::require_free(path);
    throw InputError(fmt::format("{} has no {}. {}", path.string(), name,
                                 Checkpoints(path, {}).holds_work()
                                     ? "Its run is unfinished. Run the experiment again with "
                                       "--resume, and name this folder with -o."
                                     : "Name a folder that holds the results of a run."));
  }
  return folder;
}

}  // namespace

std::map<std::string, std::string> read_result_files(const std::filesystem::path& path) {
  const ResultFolder folder = finished_folder(path);
  std::map<std::string, std::string> files;
  for (const char* name : {summary_name, curves_name, nodes_name}) {
    if (folder.holds(name)) files[name] = folder.read(name);
  }
  const RunResults results = read_results(files[summary_name], files[curves_name], path);
  for (std::size_t index = 0; index < results.cases.size(); ++index) {
    for (std::size_t algorithm = 0; algorithm < results.cases[index].outcomes.size(); ++algorithm) {
      const std::string name = iterates_file(index, algorithm);
      if (folder.holds(name)) files[name] = folder.read(name);
    }
  }
  return files;
}

void redraw_report(const std::filesystem::path& path, const Checkpoints::Warn& warn) {
  const ResultFolder folder = finished_folder(path);
  try {
    const FolderLock lock(path);
    const RunResults results =
        read_results(folder.read(summary_name), folder.read(curves_name), path);
    folder.publish(
        report_files(results, folder, warn),
        {curves_name, experiment_name, inputs_folder, iterates_folder, nodes_name, summary_name});
  } catch (const DiskFull& full) {
    full.throw_with_nothing_to_resume();
  }
}

}  // namespace edas
