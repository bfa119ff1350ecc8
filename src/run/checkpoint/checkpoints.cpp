#include "run/checkpoint/checkpoints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "base/support/checksum.hpp"
#include "base/support/staged_file.hpp"

namespace edas {
namespace {

namespace fs = std::filesystem;

constexpr const char* identity_name = "experiment.ckpt";
constexpr const char* warnings_name = "warnings.ckpt";
constexpr std::string_view snapshot_prefix = "job";

bool present(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

}  // namespace

Checkpoints::Checkpoints(const fs::path& result_folder, Warn warn)
    : folder_(result_folder / "checkpoint"), warn_(std::move(warn)) {}

std::string Checkpoints::file_of(const SnapshotName& name) {
  std::string file(snapshot_prefix);
  for (const std::uint32_t number : name) file += fmt::format("-{}", number);
  return file + ".ckpt";
}

std::vector<Checkpoints::SnapshotName> Checkpoints::snapshots() const {
  std::vector<SnapshotName> names;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
    std::istringstream file(entry.path().filename().string());
    file.ignore(snapshot_prefix.size());
    SnapshotName name;
    for (std::uint32_t number = 0; file.get() == '-' && file >> number;) name.push_back(number);
    if (!name.empty() && file.str() == file_of(name)) names.push_back(name);
  }
  return names;
}

bool Checkpoints::holds_work() const {
  return present(folder_ / statistics_name) || present(folder_ / tuning_name) ||
         !snapshots().empty();
}

std::optional<RunIdentity> Checkpoints::open() {
  const fs::path path = folder_ / identity_name;
  if (!present(path)) return std::nullopt;
  std::optional<RunIdentity> identity;
  try {
    read_checkpoint_file(path, [&](BinaryReader& in, const Envelope& envelope) {
      identity = RunIdentity::load(in);
      run_id_ = envelope.run_id;
    });
  } catch (const DamagedData& damage) {
    warn_(fmt::format("{} is damaged ({}) and is not used.", path.string(), damage.what()));
  }
  return identity;
}

void Checkpoints::start(const RunIdentity& identity) {
  run_id_ = 0;
  BinaryWriter summed([&](std::string_view bytes) { run_id_ = checksum(bytes, run_id_); });
  identity.save(summed);
  create_folder(folder_);
  StagedFile::remove_leftovers(folder_);
  save(identity_name, [&](BinaryWriter& out) { identity.save(out); });
}

std::vector<std::string> Checkpoints::keep_warnings(const std::vector<std::string>& added) const {
  std::vector<std::string> warnings;
  const bool whole = load(warnings_name, [&](BinaryReader& in, std::uint32_t) {
    for (auto count = in.value<std::uint64_t>(); count > 0; --count)
      in.array(warnings.emplace_back());
  });
  if (!whole) warnings.clear();
  const std::size_t kept = warnings.size();
  for (const std::string& warning : added) {
    if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
  }
  if (warnings.size() == kept) return warnings;
  save(warnings_name, [&](BinaryWriter& out) {
    out.value<std::uint64_t>(warnings.size());
    for (const std::string& warning : warnings) out.array(warning);
  });
  return warnings;
}

void Checkpoints::require_writable() const { StagedFile(folder_ / statistics_name).finish(); }

void Checkpoints::discard(const std::string& file) const {
  std::error_code ignored;
  fs::remove(folder_ / file, ignored);
}

void Checkpoints::clear() const {
  for (const SnapshotName& name : snapshots()) discard(file_of(name));
  discard(identity_name);
  discard(statistics_name);
  discard(tuning_name);
  discard(warnings_name);
  StagedFile::remove_leftovers(folder_);
  std::error_code ignored;
  if (fs::is_directory(fs::symlink_status(folder_, ignored))) fs::remove(folder_, ignored);
}

void Checkpoints::save(const std::string& file,
                       const std::function<void(BinaryWriter&)>& write) const {
  write_checkpoint_file(folder_ / file, run_id_, write);
}

bool Checkpoints::load(const std::string& file,
                       const std::function<void(BinaryReader&, std::uint32_t)>& read) const {
  const fs::path path = folder_ / file;
  if (!present(path)) return false;
  try {
    read_checkpoint_file(path, [&](BinaryReader& in, const Envelope& envelope) {
      if (envelope.run_id != run_id_) throw DamagedData("it is from another run");
      read(in, envelope.format);
      if (!in.at_end()) throw DamagedData("it is longer than expected");
    });
    return true;
  } catch (const DamagedData& damage) {
    warn_(fmt::format("{} is damaged ({}), so its work is being redone.", path.string(),
                      damage.what()));
    return false;
  }
}

}  // namespace edas
