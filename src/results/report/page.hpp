#pragma once

#include <string>
#include <string_view>

#include "results/report/figures.hpp"
#include "results/report/html.hpp"

namespace edas::report {

/// The whole of report.html.
std::string write_page(const RunResults& results, const Looks& looks, const Gallery& gallery);

// The parts of the page, each as HTML.

/// The leading results, the warnings, and the tables of outcomes and fits.
std::string findings_section(const RunResults& results, const Looks& looks);
std::string leading_cards(const RunResults& results);
/// The algorithm with the lowest error against each of the others.
std::string comparison_table(const Case& run);
/// With a clock, the time that each algorithm takes to each power of ten.
std::string milestone_table(const Case& run);
/// What each agent did in the first trial.
std::string agent_tables(const Case& run);
/// The advice, what cannot be known of a transient time, and what was noticed in the input.
std::string case_notes(const Case& run);
/// With every default filled in; empty when the summary has none.
std::string indented_experiment(const RunResults& results);
/// The graph, the problem and the length of the run, in one line.
std::string case_facts(const Case& run);

}  // namespace edas::report
