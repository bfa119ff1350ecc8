// What the CSV files share, and nodes.csv.
#pragma once

#include <string>
#include <string_view>

#include "study/cases/study.hpp"

namespace edas {

constexpr const char* nodes_name = "nodes.csv";

/// A cell that a spreadsheet shows as text, never as a formula, quoted as RFC 4180 asks.
std::string csv_text(std::string_view text);

/// The map from agents to the names in graph files; empty when no graph has names.
std::string nodes_csv(const Study& study);

}  // namespace edas
