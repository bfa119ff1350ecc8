// Text, numbers and tables as HTML.
#pragma once

#include <string>
#include <string_view>

#include "results/model/run_results.hpp"

namespace edas::report {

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
