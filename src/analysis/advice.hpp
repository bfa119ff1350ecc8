// Says why a run falls short, and what to change. Every text is whole sentences, in which "it" is
// the algorithm.
#pragma once

#include <string>

#include "analysis/findings.hpp"

namespace edas {

/// One algorithm's run, once its trend and transient time are known.
struct Run {
  const CaseSpec& spec;
  const PreparedCase& item;
  const PreparedAlgorithm& algorithm;
  const AlgorithmFindings& findings;
  const BinnedCurve& binned;

  const Stepsize& stepsize() const { return algorithm.scenario.stepsize; }
  const ProblemFacts& facts() const { return item.problem->facts; }
  const TimeScale& time() const { return spec.time; }
  /// How many iterations SGD makes.
  Round iterations() const {
    return static_cast<Round>(
        std::min<double>(spec.rounds / time().rounds_per_gradient + 0.5, never));
  }
  /// What the user raises for a longer run.
  std::string_view unit() const { return time().has_clock() ? "seconds" : "rounds"; }
};

/// The advice to run about this many rounds, rounded up to one digit since it is a guess.
std::string raise_rounds(const Run& run, double rounds);

/// What `check` has already warned of. Empty when there is nothing.
std::string known_obstacle(const Run& run);

/// Empty unless the user's function ended the run, at a point that had not blown up.
std::string blame_function(const Curve& curve, const PreparedCase& item);

/// Whether it diverged, or is on its way to.
bool blew_up(const Run& run);

/// Empty for a run that is converging as it should.
std::string advise_on_trend(const Run& run);

/// What went wrong, with the advice, after the algorithm's label. Empty when nothing did.
std::string warn_of_trend(const Run& run);

/// Whether an error that ends within twice SGD's is on its way out again.
bool ratio_is_rising(const Run& run, const Run& sgd);

/// Why there is no transient time, or what cannot be known of the one that there is.
std::string explain_transient_time(const Run& run, const Run& sgd);

}  // namespace edas
