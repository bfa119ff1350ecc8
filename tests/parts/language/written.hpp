#pragma once

#include <nlohmann/json.hpp>

#include "parts/language/flow.hpp"
#include "support/rig.hpp"

namespace edas::test {

using Settings = std::vector<std::string>;

/// The setting that makes a recurrence the only algorithm.
inline std::string written(const Recurrence& text) {
  nlohmann::json entry{{"type", "recurrence"},
                       {"start", text.start},
                       {"local", text.local},
                       {"step", text.step},
                       {"local_steps", text.local_steps},
                       {"centralised", text.centralised}};
  for (const auto& [name, value] : text.parameters) entry["parameters"][name] = value;
  return "algorithms=[" + entry.dump() + "]";
}

inline std::string named(const std::string& algorithm) {
  return "algorithms=[\"" + algorithm + "\"]";
}

}  // namespace edas::test
