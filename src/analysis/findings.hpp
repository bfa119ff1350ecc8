#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "analysis/transient.hpp"
#include "study/study.hpp"

namespace edas {

struct AlgorithmFindings {
  Curve curve{};
  TransientTime transient{};
  std::string transient_note{};  ///< why there is no transient time, and what to change
};

struct CaseFindings {
  std::vector<AlgorithmFindings> algorithms{};
  std::vector<std::string> warnings{};  ///< of divergence and stalls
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
