// Tuning is a study of its own, which runs first: the same cases, with the candidates as their
// algorithms, on other trials.
#pragma once

#include "base/model/curve.hpp"
#include "study/cases/study.hpp"
#include "study/cases/ticks.hpp"

namespace edas {

constexpr std::size_t most_tuning_trials = 16;
/// Often enough to stop a diverging candidate soon.
constexpr RecordSpec tuning_record{.per_decade = 20};

/// Appends every candidate to the algorithms, so that one build, and one tick, serves them all.
void list_candidates(CaseSpec& spec);

/// Takes those after the first `algorithms` out of the built case again, into a case of `tuning`.
/// Throws InputError.
void set_candidates_apart(std::size_t algorithms, ExperimentCase& item, PreparedCase& prepared,
                          Study& tuning);

/// What a candidate reached at the end of the tuning trials.
struct CandidateScore {
  double value = NAN;  ///< NaN when it diverged
  double standard_error = NAN;
  std::optional<Round> diverged_round{};
  /// The round from which it was at x* to within rounding, where scores no longer tell.
  std::optional<double> arrival{};
};

/// Empty for an algorithm that is not tuned.
struct Tuned {
  std::vector<CandidateScore> scores{};
  std::uint32_t winner = 0;
};

/// Before it, the best score won even among candidates at rounding. A run must go on with the
/// winners that it began with.
constexpr std::string_view arrival_decides_since = "0.5.1";

/// For each algorithm of a case of `study`, from the curves of that case of `study.tuning`.
std::vector<Tuned> pick_winners(const Study& study, std::size_t case_index,
                                const std::vector<Curve>& curves, bool arrival_decides);

/// Puts the winners, which are listed case by case, in their algorithms' places.
void adopt_winners(Study& study, const std::vector<std::uint32_t>& winners);

/// Of a winner at the edge of its list, and of a list in which all diverged.
std::vector<std::string> warn_of_tuning(const AlgorithmSpec& algorithm, const Tuned& tuned);

}  // namespace edas
