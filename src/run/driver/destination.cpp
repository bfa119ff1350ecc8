#include "run/driver/destination.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>

#include "base/support/memory.hpp"
#include "edas/error.hpp"
#include "run/driver/result_files.hpp"

namespace edas {
namespace {

bool has_expiry(const PreparedCase& item) {
  return item.algorithms.front().scenario.network->expiry().has_value();
}

void warn_of_earlier_part(const Study& study, const RunIdentity& saved, const RunIdentity& now,
                          std::vector<std::string>& warnings) {
  if (saved.build != now.build) {
    warnings.push_back(
        fmt::format("this run began under {} and went on under {}, so its last digits may "
                    "differ from those of an uninterrupted run.",
                    saved.build, now.build));
  }
  for (const AlgorithmEntry& entry : algorithm_catalogue()) {
    const auto has_it = [&](const ExperimentCase& item) {
      return std::ranges::count(item.spec.algorithms, entry.name, &AlgorithmSpec::type) > 0;
    };
    if (!saved.is_before(entry.traits.corrected_in) ||
        std::ranges::none_of(study.experiment.cases, has_it))
      continue;
    warnings.push_back(
        fmt::format("this run began before edas {} corrected {}, so its curves may blend both "
                    "forms. Start again with --force for results to quote.",
                    entry.traits.corrected_in, entry.name));
  }
  if (saved.is_before("0.2.0") && std::ranges::any_of(study.cases, has_expiry)) {
    warnings.emplace_back(
        "this run began under edas 0.1.0, which mixes in a dead neighbour's last message for "
        "ever. From here on that message expires, so the curves blend both rules. Start again "
        "with --force for results to quote.");
  }
  if (std::ranges::any_of(saved.inputs, &InputFile::is_unknown)) {
    warnings.emplace_back(
        "this run began under an edas that kept no fingerprint of what came through a pipe, so "
        "nothing shows that the input is still the same.");
  }
}

/// The largest file that can be written in the folder.
double room_in(const std::filesystem::path& folder) {
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(folder, unknown);
  // Some network file systems give every size as 0.
  const bool stated = !unknown && disk.capacity > 0;
  rlimit file_size{.rlim_cur = RLIM_INFINITY, .rlim_max = RLIM_INFINITY};
  getrlimit(RLIMIT_FSIZE, &file_size);
  return static_cast<double>(
      std::min<std::uintmax_t>(stated ? disk.available : RLIM_INFINITY, file_size.rlim_cur));
}

}  // namespace

Destination::Destination(const RunRequest& request)
    : request_(request), folder_(request.folder), checkpoints_(request.folder, request.warn) {
  FolderLock::require_free(request.folder);
  require_permission();
}

Destination::~Destination() {
  // Beside earlier results, the saved identity is what tells --resume that they are being replaced.
  if (started_ && !checkpoints_.holds_work() && !folder_.holds_results()) checkpoints_.clear();
}

bool Destination::claim(const Study& study, const RunIdentity& identity,
                        std::vector<std::string>& warnings) {
  const auto named = [](const PreparedCase& item) { return !item.graph->names.empty(); };
  if (std::ranges::any_of(study.cases, named)) folder_.require_replaceable({nodes_name});
  try {
    if (!lock_.emplace(request_.folder).held()) {
      request_.warn("the folder's file system has no locks, so keep other runs out of it.");
    }
    require_permission();
    started_ = take_over(study, identity, warnings);
    if (started_) warnings = checkpoints_.keep_warnings(warnings);
  } catch (const DiskFull& full) {
    full.throw_with_nothing_to_resume();
  }
  return started_;
}

bool Destination::take_over(const Study& study, const RunIdentity& identity,
                            std::vector<std::string>& warnings) {
  const bool has_work = request_.resume && checkpoints_.holds_work();
  const std::optional<RunIdentity> saved = request_.resume ? checkpoints_.open() : std::nullopt;
  const bool goes_on = saved && (has_work || describe_changes(*saved, identity).empty());
  if (goes_on) require_same(*saved, identity);
  if (request_.resume && !goes_on && !has_work && finished(identity)) return false;

  const std::vector<std::string> iterates = iterates_files(study);
  folder_.require_writable(!iterates.empty());
  folder_.require_replaceable(iterates);
  const std::vector<ResultFile> sources = sources_to_save(study);
  folder_.require_replaceable(names_of(sources));
  require_room(study);
  if (goes_on) {
    checkpoints_.require_writable();
    begun_ = saved;
    warn_of_earlier_part(study, *saved, identity, warnings);
  } else {
    if (!has_work) checkpoints_.clear();
    checkpoints_.start(identity);
  }
  // Saved work would be of no use without them, and the host may be gone by the time it is resumed.
  if (!sources.empty()) folder_.add(sources);
  return true;
}

bool Destination::is_in_folder(const std::filesystem::path& file, const std::string& name) const {
  std::error_code absent;
  return std::filesystem::equivalent(file, request_.folder / name, absent);
}

std::vector<ResultFile> Destination::sources_to_save(const Study& study) const {
  const Experiment& experiment = study.experiment;
  const bool is_there_already = is_in_folder(experiment.source, experiment_name) &&
                                experiment.attachments && experiment.attachments->files.empty();
  return is_there_already ? std::vector<ResultFile>() : experiment_files(experiment);
}

std::set<std::string> Destination::sources_in_folder(const Study& study) const {
  if (is_in_folder(study.experiment.source, experiment_name))
    return {experiment_name, inputs_folder};
  const std::vector<std::string> saved = names_of(sources_to_save(study));
  std::set<std::string> names(saved.begin(), saved.end());
  for (const auto& [path, fingerprint] : study.inputs) {
    const std::string name = (inputs_folder / path.filename()).string();
    if (is_in_folder(path, name)) names.insert(name);
  }
  return names;
}

void Destination::write(const Study& study, const RunResults& results,
                        const std::string& summary) const {
  std::vector<ResultFile> files;
  std::string report_failure;
  try {
    files = report_files(results, folder_, request_.warn);
  } catch (const std::exception& error) {
    report_failure = error.what();
  }
  std::ranges::move(result_files(study, results, summary), std::back_inserter(files));
  folder_.publish(files, sources_in_folder(study));
  checkpoints_.clear();
  if (!report_failure.empty()) {
    throw std::runtime_error("the results are written, but the report is not: " + report_failure);
  }
}

void Destination::require_permission() const {
  folder_.require_replaceable({curves_name, summary_name, report_name});
  if (request_.resume || request_.force) return;
  if (checkpoints_.holds_work()) {
    throw InputError(
        fmt::format("{} holds an unfinished run. Go on with --resume, start again with --force, "
                    "or choose another folder with -o.",
                    request_.folder.string()));
  }
  if (folder_.holds_results()) {
    throw InputError(fmt::format(
        "{} already holds results. Replace them with --force, or choose another folder with -o.",
        request_.folder.string()));
  }
}

void Destination::require_room(const Study& study) const {
  // Numbers may be much shorter than usual, so only a clear lack of room is refused.
  constexpr double least_share = 0.25;
  const double needed = curves_csv_bytes(study);
  const double room = room_in(request_.folder);
  if (needed <= room) return;
  const std::string lack =
      fmt::format("{} will take about {}, but {} has room for {}.", curves_name,
                  format_bytes(needed), request_.folder.string(), format_bytes(room));
  if (least_share * needed <= room) return request_.warn(lack + " Make room before the run ends.");
  throw std::runtime_error(lack +
                           " Make room, choose another folder with -o, or record fewer rounds.");
}

void Destination::require_same(const RunIdentity& earlier, const RunIdentity& now) const {
  const std::string changes = describe_changes(earlier, now);
  if (changes.empty()) return;
  throw InputError(
      fmt::format("cannot resume {}: {}. Undo the change, start again with --force, or choose "
                  "another folder with -o.",
                  request_.folder.string(), changes));
}

bool Destination::finished(const RunIdentity& identity) const {
  if (!folder_.holds(summary_name)) return false;
  const std::optional<RunIdentity> earlier = identity_in_summary(folder_.read(summary_name));
  if (!earlier) {
    throw InputError(fmt::format("cannot resume {}: its {} is damaged. Start again with --force.",
                                 request_.folder.string(), summary_name));
  }
  require_same(*earlier, identity);
  return folder_.holds(curves_name) && !request_.repeat_if_finished;
}

}  // namespace edas
