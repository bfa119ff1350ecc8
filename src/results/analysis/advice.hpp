// Says what a run shows, and gives advice only where
// tests/results/analysis/followed_advice_test.cpp finds that it works. Every text is whole
// sentences, in which "it" is the algorithm.
#pragma once

#include <string>

#include "results/analysis/analysis.hpp"
#include "results/analysis/transient.hpp"
#include "results/analysis/trend.hpp"

namespace edas {

/// One algorithm's run, once its trend and transient time are known.
struct Run {
  const CaseSpec& spec;
  const PreparedCase& item;
  const PreparedAlgorithm& algorithm;
  Outcome& outcome;
  const BinnedCurve& binned;
  bool was_thrown_off = false;
  bool few_trials_rule = false;

  const Stepsize& stepsize() const { return algorithm.scenario.stepsize; }
  const ProblemFacts& facts() const { return item.problem->facts; }
  const TimeScale& time() const { return spec.time; }
  std::size_t last_row() const { return outcome.curve.rounds.size() - 1; }
  /// That its mean agent has finished.
  double iterations() const { return outcome.curve["iterations"].back(); }
  /// What the user raises for a longer run.
  std::string_view unit() const { return time().has_clock() ? "seconds" : "rounds"; }
};

/// Under the wait policy the iterates are those of an ideal network, and so meet none.
bool meets_faults(const Scenario& scenario);

/// What `check` has already warned of. Empty when there is nothing.
std::string known_obstacle(const PreparedAlgorithm& algorithm, const PreparedCase& item);

/// Empty unless the user's function ended the run, at a point that had not blown up.
std::string blame_function(const Curve& curve, const PreparedCase& item);

/// As much of the cause as is known.
std::string explain_blow_up(const PreparedAlgorithm& algorithm, const PreparedCase& item,
                            const Curve& curve);

/// Empty unless a recorded accuracy ends no better than a guess.
std::string note_chance(const Curve& curve, const PreparedCase& item);

/// Whether it diverged, or is on its way to.
bool blew_up(const Run& run);

/// Empty for a run that is converging as it should.
std::string advise_on_trend(const Run& run);

/// What has become of an error that is growing, with its verb first.
std::string describe_growth(const Run& run);

/// Why an error that ends within twice SGD's may not stay there. Empty when nothing suggests that.
std::string doubt_crossing(const Run& run, const Run& sgd);

/// Why there is no transient time, or what cannot be known of the one that there is. `doubt` is
/// from doubt_crossing.
std::string explain_transient_time(const Run& run, const Run& sgd, const std::string& doubt);

}  // namespace edas
