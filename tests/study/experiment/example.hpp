#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "study/experiment/experiment.hpp"
#include "support/files.hpp"

namespace edas::test {

using Settings = std::vector<std::string>;

/// A small valid experiment, with `more` from line 7.
inline std::string example(const std::string& more = "") {
  return R"({
    "rounds": 100,
    "graph": {"type": "ring", "nodes": 4},
    "problem": {"type": "near_sharp"},
    "stepsize": {"type": "diminishing", "scale": 20, "offset": 200},
    "algorithms": ["edas", "dsgd"])" +
         std::string(more.empty() ? "" : ",\n") + more + "}";
}

inline Experiment parse(const std::string& text, const Settings& settings = {}) {
  return parse_experiment(text, "e.json", "/studies", settings);
}

inline CaseSpec spec_with(const Settings& settings) {
  return parse(example(), settings).cases.at(0).spec;
}

inline void check_refused(const std::string& text, const Settings& settings,
                          const std::string& expected) {
  const std::string message = input_error_of([&] { parse(text, settings); });
  INFO("expected: ", expected, "\nmessage: ", message);
  CHECK(message.find(expected) != std::string::npos);
}

}  // namespace edas::test
