#pragma once

#include <string>
#include <string_view>

#include "results/report/figures.hpp"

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

/// Users' text, shortened, and isolated so that a right-to-left script cannot reorder its context.
std::string html_text(std::string_view text, std::size_t characters = 300);
std::string html_number(double value, int digits = 3);
std::string html_power_of_ten(int exponent);
/// In seconds with their sign, or in whole rounds.
std::string html_time(const Case& run, double time);
/// From the cells of its head, its `tbody` elements, and a note to go under it.
std::string html_table(const std::string& head, const std::string& body, const std::string& note);
/// For example "1 case" and "1,000 cases".
std::string counted(double count, std::string_view noun);

}  // namespace edas::report
