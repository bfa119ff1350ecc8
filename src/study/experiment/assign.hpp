// Changes to an experiment by dotted key, which --set and sweeps share.
#pragma once

#include <filesystem>
#include <string>

#include "base/model/attachments.hpp"
#include "study/experiment/keys.hpp"

namespace edas::config {

/// The rule of a dotted key. Where several types have the key, that in `experiment` decides. Throws
/// Mistake, with the nearest right key, when there is none.
const Rule& rule_at(const Rule& root, const std::string& key, Origin origin,
                    const Value& experiment = {});

/// The value at a dotted key; null when there is none.
Value value_at(const Value& tree, const std::string& key);

/// `experiment` with `value` at `key`, or without that key when `value` is null. Shorthands on the
/// way become objects, and a key's alternative is removed. A new "type" removes the keys that it
/// cannot take but the old type or one of `other_types` can. Throws Mistake.
Value assigned(const Value& experiment, const Rule& root, const std::string& key,
               const Value& value, const Words& other_types = {});

/// Paths from the file are relative to `folder`, and those from --set to the working directory.
/// Those of attached files stay as they are.
struct PathBase {
  std::filesystem::path folder;
  const Attachments& attachments;
};

Value with_absolute_paths(const Value& value, const Rule& rule, const PathBase& base);

}  // namespace edas::config
