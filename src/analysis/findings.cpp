#include "analysis/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "support/terminal.hpp"

namespace edas {
namespace {

std::string explain_unreached(const Curve& curve, const Curve& sgd) {
  if (curve.diverged_round)
    return "It diverged first. Follow the warning, or use a smaller stepsize.";
  if (sgd.diverged_round) return "SGD diverged. Give it a smaller stepsize.";
  return "Raise rounds.";
}

std::string list_cases(const std::vector<std::size_t>& cases) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < cases.size(); first = ++last) {
    while (last + 1 < cases.size() && cases[last + 1] == cases[last] + 1) ++last;
    text += fmt::format("{}{}", first == 0 ? "" : ", ", cases[first]);
    if (last > first) text += fmt::format("-{}", cases[last]);
  }
  return text;
}

}  // namespace

CaseFindings analyse_case(const Study& study, std::size_t case_index, std::vector<Curve> curves) {
  const std::optional<std::size_t> baseline = study.cases[case_index].baseline;
  CaseFindings findings;
  for (Curve& curve : curves) findings.algorithms.push_back({.curve = std::move(curve)});
  for (std::size_t index = 0; index < findings.algorithms.size(); ++index) {
    AlgorithmFindings& algorithm = findings.algorithms[index];
    const Curve& curve = algorithm.curve;
    const std::string label = printable(study.spec(case_index).algorithms[index].label);
    if (curve.diverged_round) {
      findings.warnings.push_back(
          fmt::format("{} diverged at round {}, where its curve stops. Unless another warning "
                      "names the cause, try a smaller stepsize.",
                      label, *curve.diverged_round));
    }
    if (!curve.stall.empty()) {
      findings.warnings.push_back(fmt::format("{} stalled: {}", label, curve.stall));
    }
    if (!baseline) {
      algorithm.transient_note = "It is measured against SGD. Add \"sgd\" to algorithms.";
    } else if (index != *baseline) {
      const Curve& sgd = findings.algorithms[*baseline].curve;
      algorithm.transient = find_transient_time(curve, sgd);
      if (!algorithm.transient.round) algorithm.transient_note = explain_unreached(curve, sgd);
    }
  }
  return findings;
}

double count_updates(const Study& study, const std::vector<CaseFindings>& cases) {
  double updates = 0;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    const CaseSpec& spec = study.spec(index);
    if (spec.exact) continue;
    for (const AlgorithmFindings& algorithm : cases[index].algorithms) {
      updates += static_cast<double>(study.cases[index].graph->agents() * spec.trials) *
                 algorithm.curve.diverged_round.value_or(spec.rounds);
    }
  }
  return updates;
}

std::optional<double> sgd_asymptote(const PreparedCase& item, const Stepsize& stepsize) {
  const ProblemFacts& facts = item.problem->facts;
  if (!stepsize.harmonic || !facts.mu || !facts.gradient_variance) return std::nullopt;
  const double scale = stepsize.harmonic->scale;
  const double theta = scale * *facts.mu;
  if (theta <= 0.5) return std::nullopt;
  return scale * scale * *facts.gradient_variance /
         ((2 * theta - 1) * static_cast<double>(item.graph->agents()));
}

std::vector<std::string> gather_warnings(
    const Experiment& experiment,
    const std::function<const std::vector<std::string>&(std::size_t)>& warnings_of) {
  std::vector<std::string> warnings;
  std::map<std::string, std::vector<std::size_t>> cases_of;
  for (std::size_t index = 0; index < experiment.cases.size(); ++index) {
    for (const std::string& warning : warnings_of(index)) {
      std::vector<std::size_t>& cases = cases_of[warning];
      if (cases.empty()) warnings.push_back(warning);
      if (cases.empty() || cases.back() != index) cases.push_back(index);
    }
  }
  for (std::string& warning : warnings) {
    const std::vector<std::size_t>& cases = cases_of[warning];
    if (cases.size() == experiment.cases.size()) continue;
    const std::string place =
        cases.size() == 1 ? case_name(experiment, cases.front()) : "cases " + list_cases(cases);
    warning.insert(0, place + ": ");
  }
  return warnings;
}

}  // namespace edas
