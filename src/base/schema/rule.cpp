#include "base/schema/rule.hpp"

#include <algorithm>

namespace edas::config {
namespace {

const Field* find_in(const std::vector<Field>& fields, std::string_view name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  return found == fields.end() ? nullptr : &*found;
}

void add_new(const std::vector<Field>& fields, std::vector<const Field*>& found) {
  for (const Field& field : fields) {
    if (std::ranges::count(found, field.name, &Field::name) == 0) found.push_back(&field);
  }
}

Value::Kind value_kind_of(Rule::Kind kind) {
  switch (kind) {
    case Rule::Kind::boolean:
      return Value::Kind::boolean;
    case Rule::Kind::number:
    case Rule::Kind::integer:
    case Rule::Kind::seed:
      return Value::Kind::number;
    case Rule::Kind::text:
    case Rule::Kind::path:
    case Rule::Kind::choice:
      return Value::Kind::text;
    case Rule::Kind::list:
      return Value::Kind::list;
    default:
      return Value::Kind::object;
  }
}

}  // namespace

const Rule* Rule::form_for(Value::Kind value_kind) const {
  if (kind != Kind::either) {
    const bool fits =
        value_kind == value_kind_of(kind) || (named && value_kind == Value::Kind::text);
    return fits ? this : nullptr;
  }
  for (const Rule& part : parts) {
    if (const Rule* form = part.form_for(value_kind)) return form;
  }
  return nullptr;
}

const Type* Rule::find_type(std::string_view name) const {
  for (const Type& type : types) {
    if (type.name == name || std::ranges::count(type.aliases, name) > 0) return &type;
  }
  return nullptr;
}

const Field* Rule::find_field(std::string_view name, const Type* type) const {
  const Field* own = type != nullptr ? find_in(type->fields, name) : nullptr;
  return own != nullptr ? own : find_in(fields, name);
}

std::vector<const Field*> Rule::fields_of(const Type* type) const {
  std::vector<const Field*> found;
  if (type != nullptr) add_new(type->fields, found);
  add_new(fields, found);
  return found;
}

std::vector<const Field*> Rule::all_fields() const {
  std::vector<const Field*> found;
  for (const Type& type : types) add_new(type.fields, found);
  add_new(fields, found);
  return found;
}

Words Rule::types_with(std::string_view field) const {
  Words names;
  for (const Type& type : types) {
    if (find_in(type.fields, field) != nullptr) names.push_back(type.name);
  }
  return names;
}

Words Rule::type_names() const {
  Words names;
  for (const Type& type : types) {
    names.push_back(type.name);
    names.insert(names.end(), type.aliases.begin(), type.aliases.end());
  }
  return names;
}

bool Rule::has_part(std::string_view key) const {
  return !parts.empty() && (keyed_by_name || as_index(key));
}

const Rule* Rule::child(std::string_view key) const {
  static const Rule type_name{.kind = Kind::text};
  if (kind == Kind::either) {
    for (const Rule& part : parts) {
      if (const Rule* found = part.child(key)) return found;
    }
    return nullptr;
  }
  if (has_part(key)) return &parts.front();
  if (!types.empty() && key == "type") return &type_name;
  for (const Field* field : all_fields()) {
    if (field->name == key) return field->rule.get();
  }
  return nullptr;
}

}  // namespace edas::config
