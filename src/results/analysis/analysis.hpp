// From a study and its curves to RunResults.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "results/analysis/smoothing.hpp"
#include "results/model/run_results.hpp"

namespace edas {

/// All that needs no run.
RunResults outline_results(const Study& study, RunIdentity identity);

/// Completes the outline of a case. `tuned` is empty in a study that tunes nothing.
void analyse_case(const Study& study, std::size_t case_index, std::vector<Curve> curves,
                  const std::vector<Tuned>& tuned, Case& found);

std::vector<SizeFit> fit_sizes(const Study& study, const std::vector<Case>& cases);

/// The agent updates that were simulated, up to any divergence.
double count_updates(const std::vector<Case>& cases);

// The parts of the analysis.

/// For the powers of ten below its first error and above rounding.
void find_milestones(const BinnedCurve& binned, const PreparedCase& item, const TimeScale& time,
                     Outcome& outcome);

/// Replays the first trial's timing, for as long as that costs little beside the run.
std::vector<Activity> find_activities(const Study& study, std::size_t case_index);

/// `binned` has each algorithm's error.
std::vector<Comparison> compare_errors(const Case& found, const std::vector<BinnedCurve>& binned,
                                       const CaseSpec& spec, const PreparedCase& item);
std::vector<Comparison> compare_losses(const Case& found);

/// The C in the bound C / k on SGD's error, which needs a diminishing stepsize with theta > 1/2.
std::optional<double> sgd_asymptote(const PreparedCase& item, const Stepsize& stepsize);

}  // namespace edas
