#include "base/schema/section.hpp"

#include <fmt/format.h>

#include "base/schema/limits.hpp"

namespace edas::config {

Options options_of(const Value& object) {
  Options options;
  for (const auto& [name, value] : object.members()) {
    if (value.is_text() && name != "type") options.values[name] = value.text();
    if (value.is_number()) options.values[name] = value.number();
  }
  return options;
}

const std::string& type_of(const Value& name_or_object) {
  return name_or_object.is_text() ? name_or_object.text() : name_or_object["type"].text();
}

TextSpec text_spec(const Value& file) {
  TextSpec spec{file["encoding"].text(), file["separator"].text(), file["decimal"].text()};
  if (file.has("header")) spec.header = file["header"].flag();
  return spec;
}

std::vector<std::string> texts_in(const Value& list) {
  std::vector<std::string> texts;
  for (const Value& item : list.items()) texts.push_back(item.text());
  return texts;
}

std::vector<double> numbers_of(const Value& value) {
  if (value.is_number()) return {value.number()};
  std::vector<double> numbers;
  numbers.reserve(value.items().size());
  for (const Value& item : value.items()) numbers.push_back(item.number());
  return numbers;
}

void AgentCount::check_one_each(const Section& list) const {
  if (!agents || list.size() == *agents) return;
  list.fail(fmt::format("the list has length {}, but there are {} agents. Give one entry for each.",
                        list.size(), *agents));
}

void AgentCount::check_exists(const Section& place, std::size_t agent) const {
  const std::size_t end = agents.value_or(static_cast<std::size_t>(limits::nodes));
  if (agent < end) return;
  place.fail(fmt::format("there is no agent {}; they are numbered from 0 to {}.", agent, end - 1));
}

}  // namespace edas::config
