// The candidates that `tune` gives each algorithm of a case. Everything here throws Mistake.
#pragma once

#include "base/model/specs.hpp"
#include "study/experiment/sweep.hpp"

namespace edas::config {

class TuningPlan {
 public:
  /// `experiment` is one case of the draft, not yet checked.
  TuningPlan(const Value& experiment, const Draft& draft, const Rule& root);

  /// The case with every algorithm at its first candidate. The file need not give a tuned key, so
  /// only this can be checked.
  const Value& first() const { return first_; }

  /// To the spec of `first`.
  void add_candidates(CaseSpec& spec) const;

 private:
  /// The part of `tune` that applies to one algorithm.
  struct Share {
    std::vector<Axis> axes{};  ///< with the keys within its own entry
    Words written_keys{};
  };

  int edge_of(const Share& share, std::size_t key, const Value& value) const;

  const Rule& root_;
  Value first_;
  std::vector<Share> shares_;
};

}  // namespace edas::config
