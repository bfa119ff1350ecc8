// All that a run found. The analysis fills these structs, summary.json and curves.csv store them,
// and the terminal's tables and the report show them.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/model/activity.hpp"
#include "base/model/curve.hpp"
#include "base/support/words.hpp"
#include "parts/language/recurrence.hpp"
#include "parts/metrics/catalogue.hpp"
#include "parts/stepsizes/theory.hpp"
#include "results/model/transient_time.hpp"
#include "study/cases/identity.hpp"
#include "study/cases/tuning.hpp"

namespace edas {

/// Stands for null in summary.json and for an empty cell in curves.csv.
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

inline bool known(double value) { return std::isfinite(value); }

/// A swept or tuned key with one of its values.
struct Parameter {
  Parameter(std::string dotted_key, std::string value_as_json);

  std::string key;
  std::string json;
  std::string text;  ///< for people, without quotes
  double number = unknown;

  /// The JSON, but a string without its quotes and escapes.
  const std::string& plain() const { return json.starts_with('"') ? text : json; }
};

/// A mean over the trials.
struct Mean {
  double value = unknown;
  double standard_error = unknown;
};

/// A number with its 95% interval. For a time, an unknown `high` alone lies beyond the run.
struct Interval {
  double value = unknown;
  double low = unknown;
  double high = unknown;
};

/// Where the error is heading at the end of a run. edas 0.1.0 left it unstated.
enum class Trend { converging, levelled, growing, stalled, diverged, unclear, unstated };
constexpr std::array<std::string_view, 7> trend_names{
    "converging", "levelled", "growing", "stalled", "diverged", "unclear", ""};

inline std::string_view name_of(Trend trend) {
  return trend_names.at(static_cast<std::size_t>(trend));
}

struct Tried {
  std::vector<Parameter> values{};
  CandidateScore score{};
};

/// What one algorithm did in one case.
struct Outcome {
  std::string label{};
  std::string type{};
  std::string description{};
  std::string source{};
  bool centralised = false;
  bool baseline = false;  ///< the others' transient times are measured against it
  bool constant_stepsize = false;
  double iteration_seconds = unknown;
  double theory_exponent = unknown;
  /// For plain SGD: the C in the bound C / k on its error.
  std::optional<double> asymptote{};
  std::optional<Recurrence> recurrence{};
  std::string recurrence_note{};
  std::vector<TheoremCondition> theorem{};
  std::vector<Tried> candidates{};

  // The rest is known only after the run. A time is in seconds with a clock, and else in rounds.
  std::vector<Parameter> tuned{};
  Curve curve{};
  std::map<std::string, Mean, std::less<>> finals{};  ///< by metric; empty when it diverged
  double diverged_time = unknown;
  Trend trend = Trend::unclear;
  std::string advice{};  ///< what is amiss and, where that is known, what to change
  TransientTime transient{};
  Interval transient_time{};
  std::string transient_note{};  ///< why there is none, or what cannot be known of it
  std::optional<Round> first_crossing{};
  /// With a clock: when the expected error came down for good, by the exponent of a power of ten.
  std::map<int, Interval, std::greater<>> milestones{};

  bool diverged() const { return curve.diverged_round.has_value(); }
  bool stalled() const { return !curve.stall.empty(); }
  Mean final(std::string_view metric) const {
    const auto found = finals.find(metric);
    return found == finals.end() ? Mean() : found->second;
  }
};

/// Two algorithms, trial by trial. A verdict is a label, or empty when it is in doubt.
struct Comparison {
  std::array<std::string, 2> labels{};
  Interval difference{};  ///< the first's final Case::lead less the second's
  std::string lower_error{};
  std::string shorter_transient{};
};

struct GraphSummary {
  static constexpr std::size_t most_listed_nodes = 200;
  static constexpr std::size_t most_listed_edges = 2000;

  std::string type{};
  bool directed = false;
  bool changes = false;
  double period = unknown;
  double nodes = unknown;
  double edges = unknown;
  double lambda_2 = unknown;
  double lambda_n = unknown;
  double spectral_gap = unknown;
  /// 0 when the graph is too large to be listed and drawn.
  std::size_t listed_nodes = 0;
  std::vector<NodePair> edge_list{};
  std::vector<Position> positions{};
  std::vector<std::string> node_names{};
};

struct ProblemSummary {
  std::string type{};
  double dimension = unknown;
  bool knows_optimum = true;
  double least_loss = unknown;
  double samples = unknown;
  double mu = unknown;
  double smoothness = unknown;
  double gradient_variance = unknown;
};

/// One point of a sweep.
struct Case {
  std::vector<Parameter> parameters{};
  double rounds = unknown;
  double trials = unknown;  ///< unknown for the exact method too, which has none
  bool exact = false;
  double seconds = unknown;  ///< this and the next two are known only with a clock
  double tick = unknown;
  double gradient_seconds = unknown;
  std::optional<Round> expiry{};
  std::vector<const Metric*> metrics{};  ///< the error if it has an x*, then those on request
  const Metric* tuned_by = nullptr;
  double tuning_trials = unknown;
  GraphSummary graph{};
  ProblemSummary problem{};
  std::vector<std::string> warnings{};
  std::vector<std::string> notes{};
  std::vector<Outcome> outcomes{};
  std::vector<Comparison> comparisons{};  ///< of each pair that did not diverge
  std::vector<Activity> activities{};  ///< one for each different timing; none on an ideal network

  bool knows_optimum() const { return problem.knows_optimum; }
  /// What its algorithms are compared by.
  std::string lead() const { return knows_optimum() ? "error" : "loss"; }
  std::span<const Metric* const> requested_metrics() const {
    return std::span(metrics).subspan(knows_optimum() ? 1 : 0);
  }
  bool has_clock() const { return known(seconds); }
  /// In the unit of its outcomes' times.
  double length() const { return has_clock() ? seconds : rounds; }
  std::string_view unit() const { return has_clock() ? "seconds" : "rounds"; }
  /// Such as "round 70" or "0.35 s".
  std::string moment(double time) const;
  /// Of the outcome's recorded rounds.
  std::vector<double> times(const Outcome& outcome) const;
  /// The C in the bound C / time on the outcome's error.
  double asymptote(const Outcome& outcome) const {
    return outcome.asymptote.value_or(unknown) * (has_clock() ? gradient_seconds : 1);
  }

  /// Null when the case has no such algorithm.
  const Outcome* find(std::string_view label) const;
  /// In either order. Null when the two were not compared.
  const Comparison* comparison(const Outcome& one, const Outcome& other) const;
  /// Whether transient times were looked for, which takes a baseline.
  bool has_baseline() const;
  /// The exponents that are among some outcome's milestones.
  std::set<int, std::greater<>> milestones_reached() const;
  /// The agents that hold the others up under some algorithm.
  std::vector<std::size_t> holding_up() const;
  /// The advice and perhaps the notes on transient times, each with the outcomes that have it. What
  /// ends a longer warning is left out.
  SharedTexts remarks(bool on_transients) const;
};

/// transient time = constant * n / (1 - lambda_2)^exponent, for one algorithm over the cases that
/// differ only in size. Two cases leave the standard errors unknown.
struct SizeFit {
  std::string label{};
  std::vector<Parameter> parameters{};  ///< that its cases share
  std::vector<std::size_t> cases{};
  Mean constant{};
  Mean exponent{};
  double theory_exponent = unknown;
};

struct Effort {
  double seconds = 0;
  double simulation_seconds = 0;
  double tuning_seconds = 0;
  double updates_per_second = unknown;
  double threads = 1;
  double processes = 1;
};

struct RunResults {
  std::string name{};
  std::string description{};
  std::string version{};
  RunIdentity identity{};
  std::vector<std::string> warnings{};  ///< of the run as a whole
  std::vector<Case> cases{};
  std::vector<SizeFit> fits{};
  std::optional<Effort> effort{};  ///< empty before the run

  /// Every curve has the same ones.
  const std::vector<Column>& columns() const {
    return cases.front().outcomes.front().curve.columns;
  }
  /// Those that are in some Case::metrics.
  std::vector<const Metric*> final_metrics() const;
  /// Of the cases' times.
  std::string_view unit() const;
  /// Whether the transient times are the first crossings that edas 0.1.0 gave under that name.
  bool has_first_crossings() const {
    return cases.front().outcomes.front().trend == Trend::unstated;
  }
};

}  // namespace edas
