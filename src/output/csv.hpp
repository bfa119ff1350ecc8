#pragma once

#include <string>
#include <string_view>

#include "analysis/findings.hpp"

namespace edas {

/// A cell that a spreadsheet shows as text, never as a formula, quoted as RFC 4180 asks.
std::string csv_text(std::string_view text);

std::string curves_csv(const Study& study, const Findings& findings);

/// The map from agents to the names in graph files; empty when no graph has names.
std::string nodes_csv(const Study& study);

}  // namespace edas
