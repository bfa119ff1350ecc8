#include "run/checkpoint/saved_work.hpp"

#include "run/checkpoint/format_1.hpp"
#include "run/checkpoint/format_2.hpp"

namespace edas {
namespace {

/// Rewrites one format as the next.
using Upgrade = void (*)(BinaryReader&, const Study&, BinaryWriter&);

/// Calls `read` on the content as the present format has it. There is an upgrade for each earlier
/// format, which is null where the next is the same.
void read_as_present(BinaryReader& in, std::uint32_t format, const Study& study,
                     const std::array<Upgrade, checkpoint_format - 1>& upgrades,
                     const JobStore::Read& read) {
  if (format == checkpoint_format) return read(in);
  const Upgrade upgrade = upgrades[format - 1];
  if (upgrade == nullptr) return read_as_present(in, format + 1, study, upgrades, read);
  std::string bytes;
  BinaryWriter out([&](std::string_view part) { bytes += part; });
  upgrade(in, study, out);
  BinaryReader upgraded(bytes);
  read_as_present(upgraded, format + 1, study, upgrades, read);
}

}  // namespace

const char* SavedWork::statistics_name() const {
  return study_.is_tuning ? Checkpoints::tuning_name : Checkpoints::statistics_name;
}

/// A candidate's has a fifth number, which sets it apart from the reported jobs.
std::string SavedWork::file_of(const Job& job) const {
  Checkpoints::SnapshotName name{job.case_index, job.first_trial, job.trials, job.algorithm};
  if (study_.is_tuning) name.push_back(0);
  return Checkpoints::file_of(name);
}

std::optional<Job> SavedWork::job_of(const Checkpoints::SnapshotName& name) const {
  if (name.size() < 4) return format_1::job_named(name, study_);
  const Job job{name[0], name[1], name[2], name[3]};
  return study_.has(job) && file_of(job) == Checkpoints::file_of(name) ? std::optional(job)
                                                                       : std::nullopt;
}

std::vector<Job> SavedWork::jobs() const {
  std::vector<Job> found;
  for (const Checkpoints::SnapshotName& name : files_.snapshots()) {
    if (const std::optional<Job> job = job_of(name)) found.push_back(*job);
  }
  return found;
}

void SavedWork::save_job(const Job& job, const Write& write) const {
  files_.save(file_of(job), [&](BinaryWriter& out) {
    job.save(out);
    write(out);
  });
}

bool SavedWork::load_job(const Job& job, const Read& read) const {
  const auto read_file = [&](BinaryReader& saved, std::uint32_t format) {
    read_as_present(saved, format, study_, {format_1::upgrade_job, format_2::upgrade_job},
                    [&](BinaryReader& in) {
                      if (Job::load(in) != job) throw DamagedData("it is from another job");
                      read(in);
                    });
  };
  if (files_.load(file_of(job), read_file)) return true;
  const auto old_name = format_1::name_of(job, study_);
  return old_name && files_.load(Checkpoints::file_of(*old_name), read_file);
}

void SavedWork::save_statistics(const CollectedJobs& finished, const Write& write) const {
  files_.save(statistics_name(), write);
  for (const Checkpoints::SnapshotName& name : files_.snapshots()) {
    const std::optional<Job> job = job_of(name);
    if (job && finished.contains(*job)) files_.discard(Checkpoints::file_of(name));
  }
}

bool SavedWork::load_statistics(const Read& read) const {
  return files_.load(statistics_name(), [&](BinaryReader& saved, std::uint32_t format) {
    read_as_present(saved, format, study_, {format_1::upgrade_statistics, nullptr}, read);
  });
}

}  // namespace edas
