// What tells the identity of one run from that of another.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "base/support/terminal.hpp"
#include "base/support/words.hpp"
#include "edas/error.hpp"
#include "study/cases/identity.hpp"

namespace edas {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t most_changes_named = 8;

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
    append_item(text, "; ", changes[index]);
  }
  if (changes.size() > most_changes_named) {
    text += fmt::format("; and {} more", changes.size() - most_changes_named);
  }
  return text;
}

}  // namespace edas
