// Which metrics a case records, and how often it can afford to.
#pragma once

#include "study/cases/study.hpp"

namespace edas {

/// Throws an InputError that starts with `key`, unless the problem has what the metric needs.
void require_metric(const std::string& key, const std::string& name, const CaseSpec& spec,
                    const BuiltProblem& problem);

/// In the catalogue's order. Throws InputError.
std::vector<std::string> choose_metrics(const CaseSpec& spec, const BuiltProblem& problem);

/// Settles an automatic `spec.record`, and returns the metrics' share of the time. The rounds must
/// be known.
double plan_recording(CaseSpec& spec, const PreparedCase& prepared);

}  // namespace edas
