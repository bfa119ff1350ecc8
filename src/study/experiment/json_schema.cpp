// The rules as a JSON Schema (draft 7, which editors support best).
//
// A sweep may supply a missing key or change a type, so the schema has two layers. The first gives
// each key its range, whatever the type. The second says which keys each type needs and allows, and
// applies only to a file without a sweep.
#include <algorithm>
#include <cmath>

#include "study/experiment/experiment.hpp"
#include "study/experiment/keys.hpp"

namespace edas {
namespace {

using namespace config;
using Kind = Rule::Kind;

Value object(Value::Members members) { return Value::object(std::move(members)); }
Value list_of(const Words& words) { return Value::list({words.begin(), words.end()}); }
Value one_key(const std::string& key, const Value& value) { return object({{key, value}}); }
Value bound(double limit) { return std::isfinite(limit) ? Value(limit) : Value(); }
Value any_of(const Value::Items& schemas) {
  return schemas.size() == 1 ? schemas.front() : one_key("anyOf", Value::list(schemas));
}

Words names_of(const Type& type) {
  Words names{type.name};
  names.insert(names.end(), type.aliases.begin(), type.aliases.end());
  return names;
}

Value ranges(const Rule& rule);

Value type_names(const Rule& rule) {
  Words descriptions;
  for (const Type& type : rule.types) {
    descriptions.insert(descriptions.end(), 1 + type.aliases.size(), type.description);
  }
  return object({{"description", "Decides which other keys apply."},
                 {"enum", list_of(rule.type_names())},
                 {"enumDescriptions", list_of(descriptions)}});
}

/// Several types may have a key of this name, each with its own range and default.
Value property(const Rule& rule, const Field& first) {
  const Words owners = rule.types_with(first.name);
  Value::Items forms{ranges(*first.rule)};
  Value fallback = first.fallback;
  for (const std::string& owner : owners) {
    const Field& field = *rule.find_field(first.name, rule.find_type(owner));
    const Value form = ranges(*field.rule);
    if (std::ranges::count(forms, form) == 0) forms.push_back(form);
    if (!field.fallback.is_null() && field.fallback != first.fallback) fallback = {};
  }
  std::string description = first.description;
  if (!owners.empty() && 2 * owners.size() <= rule.types.size()) {
    description += " For the type " + listed(owners) + ".";
  }
  return any_of(forms).with("description", description).with("default", fallback);
}

Value object_ranges(const Rule& rule) {
  Value properties = Value::object();
  if (!rule.types.empty()) properties = properties.with("type", type_names(rule));
  for (const Field* field : rule.all_fields()) {
    properties = properties.with(field->name, property(rule, *field));
  }
  Value schema =
      object({{"type", "object"}, {"properties", properties}, {"additionalProperties", false}});
  if (!rule.parts.empty()) {
    schema =
        schema.with("patternProperties",
                    one_key(rule.keyed_by_name ? "^[A-Za-z_][A-Za-z_0-9]*$" : "^(0|[1-9][0-9]*)$",
                            ranges(rule.parts[0])));
  }
  return rule.named ? any_of({type_names(rule), schema}) : schema;
}

Value ranges(const Rule& rule) {
  switch (rule.kind) {
    case Kind::boolean:
      return one_key("type", "boolean");
    case Kind::number:
    case Kind::integer:
      return one_key("type", rule.kind == Kind::number ? "number" : "integer")
          .with(rule.excludes_min ? "exclusiveMinimum" : "minimum", bound(rule.min))
          .with(rule.excludes_max ? "exclusiveMaximum" : "maximum", bound(rule.max));
    case Kind::seed:
      return object({{"type", "integer"}, {"minimum", 0}, {"maximum", ~std::uint64_t{0}}});
    case Kind::text:
      return one_key("type", "string").with("minLength", bound(rule.min));
    case Kind::path:
      return object({{"type", "string"}, {"minLength", 1}});
    case Kind::choice:
      return one_key("enum", list_of(rule.choices));
    case Kind::list:
      return object({{"type", "array"}, {"items", ranges(rule.parts.front())}})
          .with("minItems", bound(rule.min))
          .with("maxItems", bound(rule.max));
    case Kind::object:
      return object_ranges(rule);
    case Kind::either:
      break;
  }
  Value::Items forms;
  for (const Rule& part : rule.parts) forms.push_back(ranges(part));
  return any_of(forms);
}

Value needs(const Rule& rule);

/// Null when the fields need nothing.
Value needs_of_fields(const std::vector<Field>& fields, Words required) {
  Value::Items alternatives;
  Value properties;
  for (const Field& field : fields) {
    if (field.need == Field::Need::required) required.push_back(field.name);
    if (field.need == Field::Need::alternative) {
      alternatives.push_back(one_key("required", list_of({field.name})));
    }
    const Value inner = needs(*field.rule);
    if (!inner.is_null()) properties = properties.with(field.name, inner);
  }
  Value schema;
  if (!required.empty()) schema = schema.with("required", list_of(required));
  if (!alternatives.empty()) schema = schema.with("oneOf", Value::list(alternatives));
  return properties.is_null() ? schema : schema.with("properties", properties);
}

Value needs_of_type(const Rule& rule, const Type& type) {
  Words allowed{"type"};
  for (const Field* field : rule.fields_of(&type)) allowed.push_back(field->name);
  Value then =
      needs_of_fields(type.fields, {}).with("propertyNames", one_key("enum", list_of(allowed)));
  if (rule.types.size() == 1) return object({{"if", one_key("type", "object")}, {"then", then}});
  const Value chosen = one_key("type", one_key("enum", list_of(names_of(type))));
  return object(
      {{"if", object({{"properties", chosen}, {"required", list_of({"type"})}})}, {"then", then}});
}

/// Null when the rule needs nothing. A value that is no object passes every test of keys.
Value needs(const Rule& rule) {
  if (rule.kind == Kind::list) {
    const Value item = needs(rule.parts.front());
    return item.is_null() ? item : one_key("items", item);
  }
  const Rule* form = rule.form_for(Value::Kind::object);
  if (form == nullptr) return {};
  Value schema = needs_of_fields(form->fields, form->types.size() > 1 ? Words{"type"} : Words{});
  Value::Items by_type;
  for (const Type& type : form->types) by_type.push_back(needs_of_type(*form, type));
  if (!by_type.empty()) schema = schema.with("allOf", Value::list(by_type));
  const auto supplier = std::ranges::find(form->fields, Field::Need::supplies, &Field::need);
  if (supplier == form->fields.end()) return schema;
  return object({{"if", one_key("required", list_of({supplier->name}))}, {"else", schema}});
}

Value values_to_try(const Value& item) {
  return object({{"type", "array"}, {"minItems", 1}}).with("items", item);
}

/// Lets an editor complete the dotted keys and check their values.
void add_sweepable_keys(const Rule& rule, const std::string& key, const std::string& pointer,
                        Value& properties) {
  for (std::size_t form = 0; rule.kind == Kind::either && form < rule.parts.size(); ++form) {
    add_sweepable_keys(rule.parts[form], key, pointer + "/anyOf/" + std::to_string(form),
                       properties);
  }
  const Value whole = ranges(rule);
  for (const auto& [name, schema] : whole["properties"].members()) {
    if (key.empty() && schema["type"].text() == "string") continue;
    const std::string target = std::string(pointer).append("/properties/").append(name);
    const Value item = any_of({one_key("$ref", target), one_key("type", "null")});
    properties = properties.with(dotted(key, name),
                                 values_to_try(item).with("description", schema["description"]));
    add_sweepable_keys(*rule.child(name), dotted(key, name), target, properties);
  }
}

Value tune_schema() {
  return object({
      {"description", tune_description},
      {"type", "object"},
      {"patternProperties", one_key(R"(^(stepsize|algorithms\.[0-9]+\.))", values_to_try({}))},
      {"additionalProperties", false},
  });
}

Value sweep_schema(const Rule& root) {
  Value properties;
  add_sweepable_keys(root, "", "#", properties);
  return object({
      {"description",
       "Dotted keys, each with the values to try. The cases are their product, last key fastest. "
       "Keys joined by commas vary together."},
      {"type", "object"},
      {"properties", properties},
      // Joined keys, list entries and deeper keys are left to the program.
      {"patternProperties", one_key(R"(,|\.[0-9]|\..*\.)", values_to_try({}))},
      {"additionalProperties", false},
  });
}

}  // namespace

std::string experiment_schema() {
  const Rule root = experiment_rule();
  return to_indented_json(object({
      {"$schema", "http://json-schema.org/draft-07/schema#"},
      {"title", "edas experiment"},
      {"description", "An experiment in decentralised stochastic optimisation."},
      {"allowComments", true},
      {"type", "object"},
      {"properties",
       ranges(root)["properties"].with("tune", tune_schema()).with("sweep", sweep_schema(root))},
      {"additionalProperties", false},
      {"if",
       any_of({one_key("required", list_of({"sweep"})), one_key("required", list_of({"tune"}))})},
      {"else", needs(root)},
  }));
}

}  // namespace edas
