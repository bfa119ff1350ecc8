#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/model/activity.hpp"
#include "base/model/curve.hpp"
#include "parts/metrics/catalogue.hpp"

namespace edas::report {

/// Stands for null in summary.json and for an empty cell in curves.csv.
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

inline bool known(double value) { return std::isfinite(value); }

/// The seconds until the error stayed below a level, with their interval.
struct Arrival {
  double seconds = unknown;
  double earliest = unknown;
  double latest = unknown;
};

/// A swept or tuned key with one of its values.
struct Parameter {
  std::string key{};
  std::string text{};
  double number = unknown;
};

/// A mean over the trials.
struct Mean {
  double value = unknown;
  double standard_error = unknown;
};

struct Tried {
  std::vector<Parameter> values{};
  Mean score{};          ///< unknown when it diverged
  bool arrived = false;  ///< at x*, to within rounding
};

/// What one algorithm did in one case. Its times are in seconds with a clock, and else in rounds.
struct Outcome {
  std::string label{};
  std::string type{};
  double trials = unknown;  ///< as in its case
  bool diverged = false;
  double diverged_time = unknown;
  std::map<std::string, Mean, std::less<>> finals{};  ///< by metric
  double transient_time = unknown;
  double transient_low = unknown;
  double transient_high = unknown;
  std::string transient_note{};
  std::string trend{};  ///< empty in a summary from edas 0.1.0
  std::string advice{};
  bool stalled = false;
  bool constant_stepsize = false;
  double asymptote = unknown;
  bool centralised = false;
  bool baseline = false;  ///< the others' transient times are measured against it
  /// As lines of text; empty when the summary has none.
  std::string recurrence{};
  std::string recurrence_note{};

  std::map<double, Arrival, std::greater<>> milestones{};  ///< by error
  std::vector<Parameter> tuned{};
  std::vector<Tried> candidates{};

  Mean final(std::string_view metric) const {
    const auto found = finals.find(metric);
    return found == finals.end() || diverged ? Mean() : found->second;
  }

  // From curves.csv: the recorded rounds, their times, and the columns of Results::metrics.
  std::vector<double> rounds{};
  std::vector<double> times{};
  std::vector<Column> columns{};

  const std::vector<double>& operator[](std::string_view name) const {
    return std::ranges::find(columns, name, &Column::name)->values;
  }
};

/// Two algorithms, trial by trial. A verdict is a label, or empty when it is in doubt.
struct Pairing {
  std::array<std::string, 2> labels{};
  double difference =
      unknown;  ///< the first's final Case::lead less the second's, and its interval
  double low = unknown;
  double high = unknown;
  std::string lower_error{};
  std::string shorter_transient{};
};

using Position = std::array<double, 2>;
using Edge = std::array<std::size_t, 2>;

struct GraphFacts {
  std::string type{};
  bool directed = false;
  bool changes = false;
  double period = unknown;
  double nodes = unknown;
  double edges = unknown;
  double lambda_2 = unknown;
  double lambda_n = unknown;
  double spectral_gap = unknown;
  /// The agents to draw: 0 when the graph is too large to be listed.
  std::size_t drawn_nodes = 0;
  std::vector<Edge> edge_list{};
  std::vector<Position> positions{};
  std::vector<std::string> node_names{};
};

struct ProblemSummary {
  std::string type{};
  double dimension = unknown;
  double samples = unknown;
  double mu = unknown;
  double smoothness = unknown;
  double gradient_variance = unknown;
};

/// What the agents of some algorithms did in the first trial.
struct ActivityFacts {
  std::vector<std::string> labels{};
  double until = unknown;
  std::vector<AgentActivity> agents{};
  Timeline timeline{};

  /// Its algorithms' labels.
  std::string title() const;
};

struct Case {
  std::vector<Parameter> parameters{};
  double rounds = unknown;
  double seconds = unknown;  ///< this and the tick are known only with a clock
  double tick = unknown;
  double trials = unknown;  ///< unknown for the exact method too, which has none
  bool exact = false;
  bool knows_optimum = true;
  std::vector<const Metric*> metrics{};  ///< the error if it has an x*, then those on request
  const Metric* tuned_by = nullptr;
  double tuning_trials = unknown;
  GraphFacts graph{};
  ProblemSummary problem{};
  std::vector<std::string> warnings{};
  std::vector<std::string> notes{};
  std::vector<Outcome> outcomes{};
  std::vector<Pairing> pairings{};
  std::vector<ActivityFacts> activities{};

  /// What its algorithms are compared by.
  std::string lead() const { return knows_optimum ? "error" : "loss"; }
  bool has_clock() const { return known(seconds); }
  /// In the unit of its outcomes' times.
  double length() const { return has_clock() ? seconds : rounds; }
  std::string_view unit() const { return has_clock() ? "seconds" : "rounds"; }
  /// The agents that hold the others up under some algorithm.
  std::vector<std::size_t> holding_up() const;

  /// Null when the case has no such algorithm.
  const Outcome* find(std::string_view label) const;
  /// In either order. Null when the two were not compared.
  const Pairing* pairing(const Outcome& one, const Outcome& other) const;
  /// Whether transient times were looked for, which takes a baseline.
  bool has_baseline() const;
};

/// transient time = constant * n / (1 - lambda_2)^exponent
struct Fit {
  std::string label{};
  std::vector<Parameter> parameters{};
  std::vector<std::size_t> cases{};
  double constant = unknown;
  double constant_se = unknown;
  double exponent = unknown;
  double exponent_se = unknown;
  double theory_exponent = unknown;
};

/// A result folder, as far as the report shows it.
struct Results {
  std::string name{};
  std::string description{};
  std::string version{};
  std::string experiment{};  ///< indented JSON
  std::vector<std::string> warnings{};
  /// The sweep's entries, each as the places in Case::parameters of the keys that vary together.
  std::vector<std::vector<std::size_t>> sweep{};
  std::vector<Case> cases{};
  std::vector<Fit> fits{};
  std::vector<const Metric*> metrics{};  ///< those with a figure, the error first

  /// Whether the transient times are the first crossings that edas 0.1.0 gave under that name.
  bool has_first_crossings() const { return cases.front().outcomes.front().trend.empty(); }
  std::string transient_definition() const {
    return has_first_crossings()
               ? "the first round past 100 at which the error is at most twice centralised SGD’s"
           : unit() == "rounds"
               ? "the round past 100 from which the expected error stays at most twice "
                 "centralised SGD’s"
               : "the time from which the expected error stays at most twice centralised SGD’s, "
                 "after SGD’s first 100 iterations";
  }
  /// Those that are in some Case::metrics.
  std::vector<const Metric*> final_metrics() const;

  /// Of the cases' times.
  std::string_view unit() const {
    const auto timed = static_cast<std::size_t>(std::ranges::count_if(cases, &Case::has_clock));
    return timed == 0 ? "rounds" : timed == cases.size() ? "seconds" : "seconds or rounds";
  }
};

/// Everything but the curves. `source` names the file in an InputError.
Results read_summary(std::string_view json, const std::string& source);

/// Fills in each outcome's curve.
void read_curves(std::string_view csv, const std::string& source, Results& results);

/// For example "graph.nodes = 20, network.loss = 0.1".
std::string describe(const std::vector<Parameter>& parameters);

/// Throws the InputError for a file that edas cannot have written.
[[noreturn]] void refuse_damaged(const std::string& place, const std::string& fault);

}  // namespace edas::report
