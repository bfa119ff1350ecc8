#pragma once

#include "study/cases/study.hpp"
#include "support/rig.hpp"

namespace edas::test {

using Settings = std::vector<std::string>;

inline Settings only(const std::string& algorithm) {
  return {"algorithms=[\"" + algorithm + "\"]"};
}

/// The first algorithm of a small quadratic experiment on a 5-ring, as a study prepares it. Unlike
/// a Rig it may have a clock.
struct Prepared {
  static constexpr const char* small_experiment =
      R"({"rounds": 60, "record": {"every": 1}, "algorithms": ["edas"],
          "graph": {"type": "ring", "nodes": 5}, "problem": {"type": "quadratic", "noise": 0.1},
          "stepsize": {"type": "diminishing", "scale": 2, "offset": 40}})";

  explicit Prepared(const Settings& settings, const std::string& experiment = small_experiment)
      : study(prepare_study(parse_experiment(experiment, "e.json", ".", settings))) {}

  const PreparedCase& item() const { return study.cases.front(); }
  const Scenario& scenario() const { return item().algorithms.front().scenario; }
  const Graph& graph() const { return *item().graph; }
  const TimeScale& time() const { return study.spec(0).time; }

  BatchRecord run(Batch batch = {}) const {
    RoundLoop loop(scenario(), batch);
    loop.advance(never, false);
    return loop.take_record();
  }

  std::string warnings() const {
    std::string text;
    for (const std::string& warning : item().warnings) text += warning + '\n';
    return text;
  }

  Study study;
};

}  // namespace edas::test
