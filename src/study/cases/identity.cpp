#include "study/cases/identity.hpp"

#include <fmt/format.h>

#include <array>
#include <set>
#include <sstream>

#include "base/schema/value.hpp"
#include "edas/vector.hpp"

namespace edas {
namespace {

namespace fs = std::filesystem;

std::string describe_build() {
  constexpr std::array instruction_sets{"portable", "AVX2", "AVX-512"};
#if defined(__clang__)
  const std::string compiler = fmt::format("Clang {}.{}", __clang_major__, __clang_minor__);
#else
  const std::string compiler = fmt::format("GCC {}.{}", __GNUC__, __GNUC_MINOR__);
#endif
  return fmt::format("edas {}, {}, {}", version(), compiler,
                     instruction_sets.at(static_cast<std::size_t>(detail::active_simd)));
}

}  // namespace

std::string_view version() { return EDAS_VERSION; }

bool RunIdentity::is_before(std::string_view release) const {
  const auto numbers = [](const std::string& text) {
    std::array<int, 3> parts{};
    char point = 0;
    std::istringstream(text) >> parts[0] >> point >> parts[1] >> point >> parts[2];
    return parts;
  };
  return numbers(build.substr(build.find(' ') + 1)) < numbers(std::string(release));
}

void RunIdentity::save(BinaryWriter& out) const {
  out.array(experiment);
  out.array(build);
  out.value<std::uint64_t>(inputs.size());
  for (const InputFile& input : inputs) {
    out.array(input.key);
    out.array(input.path);
    out.value(input.bytes);
    out.value(input.crc32);
  }
}

RunIdentity RunIdentity::load(BinaryReader& in) {
  RunIdentity identity;
  in.array(identity.experiment);
  in.array(identity.build);
  for (auto count = in.value<std::uint64_t>(); count > 0; --count) {
    InputFile& input = identity.inputs.emplace_back();
    in.array(input.key);
    in.array(input.path);
    input.bytes = in.value<std::uint64_t>();
    input.crc32 = in.value<std::uint32_t>();
  }
  return identity;
}

RunIdentity identify(const Study& study) {
  const Experiment& experiment = study.experiment;
  RunIdentity identity{.experiment = experiment.filled_json, .build = describe_build()};
  std::set<fs::path> seen;
  const auto add = [&](std::string_view key, const fs::path& path) {
    const auto read = study.inputs.find(path);
    if (read == study.inputs.end() || !seen.insert(path).second) return;
    identity.inputs.push_back(
        {std::string(key), config::as_utf8(path.string()), read->second.bytes, read->second.crc32});
  };
  for (const ExperimentCase& item : experiment.cases) {
    const ProblemSpec& problem = item.spec.problem;
    const DataSpec test = problem.test.value_or(DataSpec());
    const std::array paths{&item.spec.graph.path, &problem.data.path, &problem.data.labels,
                           &test.path, &test.labels};
    for (std::size_t index = 0; index < paths.size(); ++index) add(file_keys[index], *paths[index]);
    if (problem.attached) add("problem", problem.options.choice("name"));
    for (std::size_t index = 0; const GraphSpec& member : item.spec.graph.graphs) {
      add(fmt::format("graph.graphs.{}.path", index++), member.path);
    }
  }
  return identity;
}

}  // namespace edas
