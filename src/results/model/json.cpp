#include "results/model/json.hpp"

namespace edas {

std::string one_line(const Json& value, std::string (*spell)(const Json&)) {
  if (!value.is_structured()) return spell(value);
  std::string members;
  for (auto member = value.begin(); member != value.end(); ++member) {
    if (member != value.begin()) members += ", ";
    if (value.is_object()) members += spell(member.key()) + ": ";
    members += one_line(*member, spell);
  }
  return value.is_object() ? '{' + members + '}' : '[' + members + ']';
}

std::string unquoted(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.dump();
}

}  // namespace edas
