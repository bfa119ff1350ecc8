#pragma once

#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "edas/run.hpp"
#include "support/rig.hpp"

namespace edas::test {

using Settings = std::vector<std::string>;

/// A run of the near-sharp 10-ring, changed by settings, and what edas concludes from it.
struct Verdict {
  explicit Verdict(const Settings& settings)
      : results(run_json(R"({"trials": 16, "rounds": 4000,
          "graph": {"type": "ring", "nodes": 10}, "problem": {"type": "near_sharp"},
          "stepsize": {"type": "diminishing", "scale": 20, "offset": 200},
          "algorithms": ["edas", "sgd"]})",
                         {.settings = settings, .threads = 1})),
        cases(nlohmann::ordered_json::parse(results.summary_json)["cases"]) {}

  /// Of the first algorithm in the first case.
  const nlohmann::ordered_json& operator[](const char* key) const {
    return cases[0]["algorithms"].front().at(key);
  }
  doctest::String text(const char* key) const {
    return (*this)[key].is_null() ? "" : (*this)[key].get<std::string>().c_str();
  }
  doctest::String warnings() const {
    std::string all;
    for (const std::string& warning : results.warnings) all += warning + "\n";
    return all.c_str();
  }

  Results results;
  nlohmann::ordered_json cases;
};

/// The setting that repeats an experiment for the seeds 1 to `count`.
inline std::string seeds(int count) {
  std::string list = "1";
  for (int seed = 2; seed <= count; ++seed) list += "," + std::to_string(seed);
  return R"(sweep={"seed": [)" + list + "]}";
}

}  // namespace edas::test
