#pragma once

#include <string>
#include <vector>

#include "base/schema/value.hpp"

namespace edas {

/// One of the files of `configs`, which are built into the program.
struct ShippedExperiment {
  std::string name{};  ///< its path there, less ".json"
  config::Value content{};
};

/// The quick start comes first.
std::vector<ShippedExperiment> shipped_experiments();

/// Its JSON text with a comment above each key, and with its paths starting beside the file.
std::string with_comments(const ShippedExperiment& experiment);

}  // namespace edas
