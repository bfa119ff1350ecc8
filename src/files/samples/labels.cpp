#include "files/samples/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "files/text/cells.hpp"

namespace edas {

void Labels::add_number(double number) {
  numbers_.push_back(number == 0 ? 0 : number);  // -0 and 0 are one class
  is_text_.push_back(false);
}

void Labels::add_text(std::string_view text, std::size_t line) {
  auto known = text_index_.find(text);
  if (known == text_index_.end()) {
    known = text_index_.emplace(text, texts_.size()).first;
    texts_.push_back({.name = std::string(text), .first_line = line});
  }
  ++texts_[known->second].rows;
  numbers_.push_back(static_cast<double>(known->second));
  is_text_.push_back(true);
}

std::vector<Labels::Class> Labels::classes() const {
  std::map<double, std::size_t> counts;
  for (std::size_t row = 0; row < size(); ++row) {
    if (!is_text_[row]) ++counts[numbers_[row]];
  }
  std::vector<Class> all;
  all.reserve(counts.size() + texts_.size());
  for (const auto& [number, rows] : counts) {
    all.push_back({.name = fmt::format("{}", number), .number = number, .rows = rows});
  }
  const auto first_text = all.insert(all.end(), texts_.begin(), texts_.end());
  std::sort(first_text, all.end(), [](const Class& a, const Class& b) {
    return std::pair(lower_case(a.name), std::string_view(a.name)) <
           std::pair(lower_case(b.name), std::string_view(b.name));
  });
  return all;
}

bool Labels::belongs(std::size_t row, const Class& candidate) const {
  if (!is_text_[row]) return candidate.number == numbers_[row];
  return !candidate.number &&
         texts_[static_cast<std::size_t>(numbers_[row])].name == candidate.name;
}

bool is_missing_label(std::string_view cell) {
  return is_missing(cell) && cell != "-" && cell != "." && lower_case(cell) != "none";
}

}  // namespace edas
