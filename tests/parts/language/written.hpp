#pragma once

#include "parts/language/flow.hpp"
#include "support/rig.hpp"

namespace edas::test {

using Settings = std::vector<std::string>;

inline config::Value keys_of(const Recurrence& text) {
  using config::Value;
  const auto list = [](const Recurrence::Statements& block) {
    return Value::list({block.begin(), block.end()});
  };
  return Value::object({{"type", "recurrence"},
                        {"parameters", Value::object(text.parameters)},
                        {"start", list(text.start)},
                        {"local", list(text.local)},
                        {"step", list(text.step)},
                        {"local_steps", text.local_steps},
                        {"centralised", text.centralised}});
}

/// The setting that makes a recurrence the only algorithm.
inline std::string written(const Recurrence& text) {
  return "algorithms=[" + to_json(keys_of(text)) + "]";
}

inline std::string named(const std::string& algorithm) {
  return "algorithms=[\"" + algorithm + "\"]";
}

}  // namespace edas::test
