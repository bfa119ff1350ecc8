#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/model/activity.hpp"
#include "results/analysis/scaling_fit.hpp"
#include "results/analysis/transient.hpp"
#include "results/analysis/trend.hpp"
#include "study/cases/tuning.hpp"

namespace edas {

/// When the expected error came down to a power of ten for good, in seconds, with its 95% interval.
/// The later end is empty when it lies beyond the run, and both are for a single trial.
struct Milestone {
  int exponent = 0;
  double seconds = 0;
  std::optional<double> earliest{};
  std::optional<double> latest{};
};

struct AlgorithmFindings {
  Curve curve{};
  Trend trend = Trend::unclear;
  bool was_thrown_off = false;
  bool few_trials_rule = false;
  std::string advice{};  ///< what is amiss and, where that is known, what to change
  TransientTime transient{};
  bool transient_may_not_last = false;
  std::optional<Round> first_crossing{};
  std::string transient_note{};         ///< why there is none, or what cannot be known of it
  std::vector<Milestone> milestones{};  ///< with a clock, from the largest error down
  Tuned tuned{};
};

/// Two algorithms of a case, by their indices, set against each other trial by trial. A verdict is
/// empty when the trials leave it in doubt. Without an x*, the loss stands in for the error.
struct Comparison {
  std::size_t first = 0;
  std::size_t second = 0;
  Estimate difference{};  ///< the first's final error less the second's
  std::optional<std::size_t> lower_error{};
  std::optional<std::size_t> shorter_transient{};
};

struct CaseFindings {
  std::vector<AlgorithmFindings> algorithms{};
  std::vector<Comparison> comparisons{};  ///< of each pair that did not diverge
  std::vector<std::string> warnings{};    ///< of divergence, growth and stalls
  std::vector<Activity> activities{};  ///< one for each different timing; none on an ideal network
};

/// One algorithm's transient time against size, over cases that differ in nothing else.
struct SizeFit {
  std::string label{};
  std::optional<double> theory_exponent{};
  std::vector<std::size_t> cases{};
  std::vector<std::size_t> fixed_keys{};  ///< indices into Experiment::swept_keys
  ScalingFit fit{};
};

struct Timing {
  double seconds = 0;
  double simulation_seconds = 0;
  double tuning_seconds = 0;
  double updates = 0;  ///< up to any divergence
  std::size_t threads = 1;
  std::size_t processes = 1;
};

struct Findings {
  std::vector<CaseFindings> cases{};
  std::vector<SizeFit> fits{};
  std::vector<std::string> warnings{};  ///< of the run as a whole
  Timing timing{};
};

CaseFindings analyse_case(const Study& study, std::size_t case_index, std::vector<Curve> curves);

/// The trends and comparisons of a case that has no x*.
void conclude_from_loss(const CaseSpec& spec, const PreparedCase& item, CaseFindings& findings);

/// `tuned` is empty in a study that tunes nothing.
void add_tuning(const Study& study, std::size_t case_index, std::vector<Tuned> tuned,
                CaseFindings& findings);

/// For the powers of ten below its first error and above rounding.
std::vector<Milestone> find_milestones(const Curve& curve, const BinnedCurve& binned,
                                       const PreparedCase& item, const TimeScale& time);

/// Replays the first trial's timing, for as long as that costs little beside the run.
std::vector<Activity> find_activities(const Study& study, std::size_t case_index);

/// Whether a difference of numbers of about this `size` is beyond doubt.
bool surely_positive(const Estimate& difference, double size, bool certain);

/// `binned` has each algorithm's error.
std::vector<Comparison> compare_pairs(const std::vector<AlgorithmFindings>& algorithms,
                                      const std::vector<BinnedCurve>& binned, const CaseSpec& spec,
                                      const PreparedCase& item);

std::vector<SizeFit> fit_sizes(const Study& study, const std::vector<CaseFindings>& cases);

/// The agent updates that were simulated.
double count_updates(const Study& study, const std::vector<CaseFindings>& cases);

/// The C in the bound C / k on SGD's error, which needs a diminishing stepsize with theta > 1/2.
std::optional<double> sgd_asymptote(const PreparedCase& item, const Stepsize& stepsize);

/// Each distinct warning once, after the cases that it is about when there is a sweep.
std::vector<std::string> gather_warnings(
    const Experiment& experiment,
    const std::function<const std::vector<std::string>&(std::size_t case_index)>& warnings_of);

}  // namespace edas
