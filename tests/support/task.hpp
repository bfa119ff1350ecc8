#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "edas/run.hpp"
#include "support/files.hpp"
#include "support/mentions.hpp"
#include "support/prepared.hpp"

namespace edas::test {

inline const nlohmann::json& learning_reference() {
  static const auto values =
      nlohmann::json::parse(read_bytes(source_path("tests/reference/learning.json")));
  return values;
}

/// A problem on the reference table, dealt in order to four agents, with full batches.
inline Settings task(const std::string& type, const Settings& more = {}) {
  Settings settings{
      "graph.nodes=4", "stepsize=0.3",
      fmt::format(R"(problem={{"type": "{}", "data": {{"path": "{}"}}, "partition": "contiguous",
                              "batch": "full", "regularization": 0.05}})",
                  type, source_path("tests/reference/three_classes.csv").string())};
  if (type == "mlp") settings.emplace_back("problem.hidden=[9, 4]");
  if (type == "logistic" || type == "hinge")
    settings = settings + Settings{"problem.data.classes=[1, 0]", "problem.samples_per_agent=12"};
  return settings + more;
}

inline std::string test_file() {
  return "problem.test.path=" + source_path("tests/reference/three_classes_test.csv").string();
}

/// A whole run of EDAS on a small quadratic, as the settings change it.
struct Finished {
  explicit Finished(const Settings& settings, RunOptions options = {.threads = 1})
      : results(run(settings, std::move(options))),
        summary(nlohmann::json::parse(results.summary_json)) {}

  const AlgorithmResult& first() const { return results.cases.at(0).algorithms.at(0); }
  const std::vector<double>& operator[](const std::string& metric) const {
    return first().metrics.at(metric);
  }
  const nlohmann::json& of(const std::string& label, std::size_t case_index = 0) const {
    return summary["cases"][case_index]["algorithms"].at(label);
  }
  std::string warnings() const { return fmt::format("{}", fmt::join(results.warnings, "\n")); }

  static Results run(const Settings& settings, RunOptions options) {
    options.settings = settings;
    return run_json(R"({"rounds": 60, "algorithms": ["edas"], "stepsize": 0.1,
                        "graph": {"type": "ring", "nodes": 5}, "problem": {"type": "quadratic"}})",
                    options);
  }

  Results results;
  nlohmann::json summary;
};

inline std::string refusal(const Settings& settings) {
  return input_error_of([&] { Prepared{settings}; });
}

}  // namespace edas::test
