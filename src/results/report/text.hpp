#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/support/words.hpp"

namespace edas::report {

/// Safe between tags and inside quoted attributes, in HTML and XML. Characters that XML forbids,
/// and those that would reverse the text around them, become U+FFFD.
std::string escape(std::string_view text);

/// Room enough in whichever font the reader's machine falls back to.
double text_width(std::string_view text, double size);

/// Lines no wider than `width`, broken at spaces where possible, and shortened to fit `most_lines`.
std::vector<std::string> wrap(std::string_view text, double size, double width,
                              std::size_t most_lines);

/// Text with a raised ending, such as a power of ten.
struct Label {
  std::string text{};
  std::string exponent{};
};

/// For example "12,500".
std::string format_count(double value);

/// Plain digits for everyday sizes, and scientific notation otherwise.
Label format_number(double value, int digits);
Label format_scientific(double value, int digits);

}  // namespace edas::report
