#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/model/attachments.hpp"
#include "base/model/specs.hpp"

namespace edas {

struct ExperimentCase {
  CaseSpec spec{};
  /// The JSON text of each swept key's value, in the order of Experiment::swept_keys.
  std::vector<std::string> parameters{};
  /// Equal for cases that have the same graph section (and graph seed), so one build serves them.
  std::string graph_key{};
  /// Equal for cases that have the same problem section, graph and seed.
  std::string problem_key{};
};

/// An experiment file with everything checked that can be without building graphs or reading data.
struct Experiment {
  std::string source{};  ///< how messages name the file
  std::string name{};
  std::string description{};
  /// JSON text with every default filled in and the paths of files made absolute. It runs to the
  /// same results.
  std::string filled_json{};
  std::vector<std::string> swept_keys{};  ///< keys joined by commas stand separately here
  std::vector<ExperimentCase> cases{};
  std::shared_ptr<const Attachments> attachments{};  ///< null unless a host gave them
};

/// Each of `settings` is "KEY=VALUE". Throws InputError.
Experiment load_experiment(const std::filesystem::path& file,
                           const std::vector<std::string>& settings = {},
                           const std::shared_ptr<const Attachments>& attachments = {});

/// The same for text in memory, whose paths are relative to `folder`.
Experiment parse_experiment(std::string_view text, const std::string& source,
                            const std::filesystem::path& folder,
                            const std::vector<std::string>& settings = {},
                            const std::shared_ptr<const Attachments>& attachments = {});

/// The JSON Schema of the experiment file, with registered algorithms and problems.
std::string experiment_schema();

/// In increasing order, from 0 to `rounds`.
std::vector<Round> recorded_rounds(const RecordSpec& record, Round rounds);

/// At least the length of that list, without building it.
std::size_t recorded_rounds_bound(const RecordSpec& record, Round rounds);

}  // namespace edas
