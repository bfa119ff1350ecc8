#pragma once

#include <string>
#include <string_view>

#include "report/figures.hpp"

namespace edas::report {

/// The whole of report.html.
std::string write_page(const Results& results, const Looks& looks, const Gallery& gallery);

// The parts of the page, each as HTML.

/// The leading results, the warnings, and the tables of outcomes and fits.
std::string findings_section(const Results& results, const Looks& looks);
/// Why a transient time is missing, and what was noticed in the input.
std::string case_notes(const Case& run);
/// The graph, the problem and the length of the run, in one line.
std::string case_facts(const Case& run);

/// Users' text, shortened, and isolated so that a right-to-left script cannot reorder its context.
std::string html_text(std::string_view text, std::size_t characters = 300);
std::string html_number(double value, int digits = 3);
/// For example "1 case" and "1,000 cases".
std::string counted(double count, std::string_view noun);

}  // namespace edas::report
