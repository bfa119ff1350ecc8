#include "study/cases/identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "base/schema/value.hpp"
#include "base/support/terminal.hpp"
#include "edas/error.hpp"
#include "edas/vector.hpp"

namespace edas {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr std::array<std::string_view, 5> file_keys{"graph.path", "problem.data.path",
                                                    "problem.data.labels", "problem.test.path",
                                                    "problem.test.labels"};
constexpr std::size_t most_changes_named = 8;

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

/// Reading the earlier text again gives it the defaults of any keys added since it was written.
std::string with_present_defaults(const std::string& experiment) {
  try {
    return parse_experiment(experiment, "the saved experiment", {}).filled_json;
  } catch (const InputError&) {
    return experiment;
  }
}

std::string shown(const Json& value) {
  return value.is_null() ? "absent"
                         : abridged(value.dump(-1, ' ', false, Json::error_handler_t::replace));
}

std::vector<std::string> keys_of(const Json& object) {
  std::vector<std::string> keys;
  for (const auto& item : object.items()) keys.push_back(item.key());
  return keys;
}

/// Where each input file was, and where it is now. Its content is compared, so it may move.
using Moves = std::set<std::pair<Json, Json>>;

void compare(const std::string& key, const Json& earlier, const Json& now, const Moves& moves,
             std::vector<std::string>& changes) {
  if (earlier == now || key == "$schema" || std::ranges::count(file_keys, key) > 0) return;
  if (now.is_string() && moves.contains({earlier, now})) return;
  const std::size_t known = changes.size();
  if (earlier.is_object() && now.is_object()) {
    const auto inner = [&](const std::string& name) {
      return key.empty() ? name : key + "." + name;
    };
    for (const auto& item : now.items()) {
      compare(inner(item.key()), earlier.value(item.key(), Json()), item.value(), moves, changes);
    }
    for (const auto& item : earlier.items()) {
      if (!now.contains(item.key()))
        compare(inner(item.key()), item.value(), Json(), moves, changes);
    }
    if ((key == "sweep" || key == "tune") && changes.size() == known &&
        keys_of(earlier) != keys_of(now)) {
      changes.push_back("the keys of " + key + " are in another order");
    }
  } else if (earlier.is_array() && now.is_array() && earlier.size() == now.size()) {
    for (std::size_t index = 0; index < now.size(); ++index) {
      compare(fmt::format("{}[{}]", key, index), earlier[index], now[index], moves, changes);
    }
  } else {
    changes.push_back(fmt::format("{} was {} and is now {}", key, shown(earlier), shown(now)));
  }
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

std::string describe_changes(const RunIdentity& earlier, const RunIdentity& now) {
  std::vector<std::string> changes;
  if (earlier.experiment != now.experiment) {
    Moves moves;
    for (std::size_t index = 0; index < std::min(earlier.inputs.size(), now.inputs.size());
         ++index) {
      moves.emplace(earlier.inputs[index].path, now.inputs[index].path);
    }
    compare("", Json::parse(with_present_defaults(earlier.experiment), nullptr, false),
            Json::parse(with_present_defaults(now.experiment), nullptr, false), moves, changes);
  }
  if (earlier.inputs.size() == now.inputs.size()) {
    for (std::size_t index = 0; index < now.inputs.size(); ++index) {
      const InputFile& input = now.inputs[index];
      if (earlier.inputs[index].is_unknown()) continue;
      if (input.bytes != earlier.inputs[index].bytes ||
          input.crc32 != earlier.inputs[index].crc32) {
        changes.push_back(fmt::format("the content of {} ({}) has changed", input.path, input.key));
      }
    }
  } else if (changes.empty()) {
    changes.emplace_back("it reads other files");
  }
  std::string text;
  for (std::size_t index = 0; index < std::min(changes.size(), most_changes_named); ++index) {
    text += (index == 0 ? "" : "; ") + changes[index];
  }
  if (changes.size() > most_changes_named) {
    text += fmt::format("; and {} more", changes.size() - most_changes_named);
  }
  return text;
}

}  // namespace edas
