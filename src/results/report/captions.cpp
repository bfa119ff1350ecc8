#include "results/report/captions.hpp"

namespace edas::report {

std::string describe(const std::vector<Parameter>& parameters) {
  std::string text;
  for (const Parameter& parameter : parameters) {
    append_item(text, ", ", shorten(parameter.key, 80) + " = " + shorten(parameter.text, 120));
  }
  return text;
}

std::string title_of(const Activity& activity) {
  std::string text;
  for (const std::string& label : activity.labels) append_item(text, ", ", shorten(label, 40));
  return shorten(text, 160);
}

std::string transient_definition(const RunResults& results) {
  if (results.has_first_crossings())
    return "the first round past 100 at which the error is at most twice centralised SGD’s";
  if (results.unit() == "rounds")
    return "the round past 100 from which the expected error stays at most twice centralised SGD’s";
  return "the time from which the expected error stays at most twice centralised SGD’s, after "
         "SGD’s first 100 iterations";
}

}  // namespace edas::report
