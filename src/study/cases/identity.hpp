#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/support/binary.hpp"
#include "study/cases/study.hpp"

namespace edas {

constexpr std::array<std::string_view, 5> file_keys{"graph.path", "problem.data.path",
                                                    "problem.data.labels", "problem.test.path",
                                                    "problem.test.labels"};

/// A graph or data file, known by its content so that it may move.
struct InputFile {
  std::string key{};
  std::string path{};
  std::uint64_t bytes = 0;
  std::uint32_t crc32 = 0;

  /// Saved runs of earlier releases have no fingerprint for a pipe.
  bool is_unknown() const { return bytes == 0; }
};

/// Everything that a run's results depend on.
struct RunIdentity {
  std::string experiment{};  ///< Experiment::filled_json
  std::vector<InputFile> inputs{};
  std::string build{};  ///< version, compiler and instruction set

  /// Whether its build is of a release before one such as "0.3.0".
  bool is_before(std::string_view release) const;

  void save(BinaryWriter& out) const;
  static RunIdentity load(BinaryReader& in);
};

std::string_view version();

RunIdentity identify(const Study& study);

/// What differs in the experiment and its files, such as "trials was 100 and is now 200"; empty
/// when nothing does. The build is not compared.
std::string describe_changes(const RunIdentity& earlier, const RunIdentity& now);

}  // namespace edas
