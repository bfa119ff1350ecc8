#pragma once

#include <string>

#include "results/analysis/findings.hpp"
#include "study/cases/identity.hpp"

namespace edas {

/// The text of summary.json. Without `findings` it is what `edas check --json` prints.
std::string summary_json(const Study& study, const RunIdentity& identity, const Findings* findings);

/// A swept value for people: the JSON text, but a string without its quotes and escapes.
std::string parameter_text(const std::string& json);

}  // namespace edas
