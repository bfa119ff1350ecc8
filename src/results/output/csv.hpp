#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "results/analysis/findings.hpp"

namespace edas {

/// A cell that a spreadsheet shows as text, never as a formula, quoted as RFC 4180 asks.
std::string csv_text(std::string_view text);

/// Gives curves.csv to `write` line by line, since a swept value of any length is in every row.
void write_curves(const Study& study, const Findings& findings,
                  const std::function<void(std::string_view)>& write);

/// Without the columns of swept values, which the report takes from the summary.
std::string curves_for_report(const Study& study, const Findings& findings);

/// An estimate of the size of curves.csv.
double curves_csv_bytes(const Study& study);

/// The map from agents to the names in graph files; empty when no graph has names.
std::string nodes_csv(const Study& study);

}  // namespace edas
