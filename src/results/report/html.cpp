#include "results/report/html.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "results/report/text.hpp"

namespace edas::report {

std::string html_text(std::string_view text, std::size_t characters) {
  const std::string safe = escape(shorten(text, characters));
  const bool ascii = std::all_of(safe.begin(), safe.end(),
                                 [](char byte) { return static_cast<unsigned char>(byte) < 0x80; });
  return ascii ? safe : "<bdi>" + safe + "</bdi>";
}

std::string html_number(double value, int digits) {
  const Label label = format_number(value, digits);
  return label.exponent.empty() ? label.text : label.text + "<sup>" + label.exponent + "</sup>";
}

std::string html_power_of_ten(int exponent) {
  return "10<sup>" + format_number(exponent, 3).text + "</sup>";
}

std::string html_time(const Case& run, double time) {
  return run.has_clock() ? html_number(time) + " s" : format_count(time);
}

std::string html_table(const std::string& head, const std::string& body, const std::string& note) {
  const bool scrolls = std::count(body.begin(), body.end(), '\n') > 32;
  return fmt::format(
      "<div class=\"table{}\" tabindex=\"0\"><table><thead><tr>{}</tr></thead>\n{}</table></div>\n"
      "<p class=\"note\">{}</p>\n",
      scrolls ? " long" : "", head, body, note);
}

std::string counted(double count, std::string_view noun) {
  return fmt::format("{} {}{}", format_count(count), noun, count == 1 ? "" : "s");
}

}  // namespace edas::report
