// The second stage of checking: values that keep to their rules become specs, and the rules that
// tie one key to another are enforced. Everything here throws Mistake.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/model/specs.hpp"
#include "base/schema/value.hpp"
#include "base/schema/wording.hpp"

namespace edas::config {

/// A checked value and its dotted key.
struct Section {
  Value value{};
  std::string key{};

  Section operator[](std::string_view name) const { return {value[name], dotted(key, name)}; }
  Section item(std::size_t index) const {
    return {value.items()[index], dotted(key, std::to_string(index))};
  }
  std::size_t size() const { return value.items().size(); }
  explicit operator bool() const { return !value.is_null(); }

  [[noreturn]] void fail(const std::string& problem) const {
    throw Mistake(value.origin(), key, problem);
  }
};

template <class Number>
Number number_or(const Value& value, Number absent) {
  return value.is_null() ? absent : static_cast<Number>(value.number());
}

/// The numbers of a list, or the one number.
std::vector<double> numbers_of(const Value& value);

std::vector<std::string> texts_in(const Value& list);

/// The numbers and words of an object, other than its type.
Options options_of(const Value& object);

/// The type of a value that may be a bare name.
const std::string& type_of(const Value& name_or_object);

/// From the keys of declare::with_text_keys.
TextSpec text_spec(const Value& file);

/// The number of agents, where the experiment alone tells it.
struct AgentCount {
  std::optional<std::size_t> agents{};

  void check_one_each(const Section& list) const;
  void check_exists(const Section& place, std::size_t agent) const;
};

}  // namespace edas::config
