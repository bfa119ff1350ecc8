// The words in which keys are declared, by study/experiment/keys.cpp and by the entries of the
// tables.
#pragma once

#include "base/schema/limits.hpp"
#include "base/schema/rule.hpp"
#include "edas/options.hpp"

namespace edas::config::declare {

using Need = Field::Need;

Rule boolean();
Rule seed();
Rule text();
Rule word();  ///< a text that is not empty
Rule path();
Rule choice(const Words& words);
Rule whole(double min, double max);
Rule number(double min = -Rule::unbounded, double max = Rule::unbounded);
Rule positive(double max = Rule::unbounded);
Rule list(const Rule& item, double min = 1, double max = Rule::unbounded);
Rule either(const std::vector<Rule>& forms);
Rule one_or_list(const Rule& item);
Rule object(const Fields& fields);
Rule keyed_by_name(const Rule& member);
Rule typed(const std::vector<Type>& types, const Fields& common = {});
Rule named(Rule rule);
Rule agent();
Rule agent_pair();

Field key(Need need, const std::string& name, const Rule& rule, const std::string& description,
          const Value& fallback = {});
Field required(const char* name, const Rule& rule, const char* description);
Field optional(const char* name, const Rule& rule, const char* description);
Field defaulted(const char* name, const Rule& rule, const Value& value, const char* description);

/// The types of a section whose table entries declare their own keys.
template <class Entries>
std::vector<Type> types_of(const Entries& catalogue) {
  std::vector<Type> types;
  for (const auto& entry : catalogue) {
    types.push_back({entry.name, entry.description, entry.keys, {}, entry.other_words});
  }
  return types;
}

/// The keys for options that were declared through the public interface.
Fields keys_of(const std::vector<Option>& options);

/// `fields`, and then the keys that say how to read a text file.
Fields with_text_keys(Fields fields);

}  // namespace edas::config::declare
