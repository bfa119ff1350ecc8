#include "study/experiment/assign.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "base/schema/section.hpp"
#include "study/experiment/suggestions.hpp"

namespace edas::config {
namespace {

/// The rule beneath a key of `value`, whose own rule is `rule`.
const Rule* child_of(const Rule& rule, const Value& value, std::string_view key) {
  const Rule* object = rule.form_for(Value::Kind::object);
  const Field* field =
      object == nullptr ? nullptr : object->find_field(key, object->find_type(type_of(value)));
  return field != nullptr ? field->rule.get() : rule.child(key);
}

class Assignment {
 public:
  Assignment(const Value& experiment, const std::string& key, const Value& value,
             const Words& other_types)
      : experiment_(experiment),
        key_(key),
        steps_(split(key, '.')),
        value_(value),
        other_types_(other_types) {}

  /// `current` lies at the first `depth` steps of the key.
  Value apply(const Value& current, const Rule& rule, std::size_t depth) const {
    if (depth == steps_.size()) return value_;
    if (current.is_list() && as_index(steps_[depth])) return apply_to_list(current, rule, depth);
    const bool in_name = current.is_text() && steps_[depth] == "type";
    if (value_.is_null() && !current.is_object() && !in_name) return current;

    const Rule* form = rule.form_for(Value::Kind::object);
    if (form != nullptr && !current.is_list() && form->child(steps_[depth]) != nullptr) {
      return apply_to_object(as_object(current, rule, *form, depth), *form, depth);
    }
    if (current.is_null()) return apply_to_list(Value::list({}).from(value_.origin()), rule, depth);
    fail(fmt::format("{} is {}, which has no such entry. Set the whole of it instead.",
                     parent_key(depth), shown(current)));
  }

 private:
  [[noreturn]] void fail(const std::string& problem) const {
    throw Mistake(value_.origin(), key_, problem);
  }

  std::string parent_key(std::size_t depth) const {
    std::string key;
    for (std::size_t i = 0; i < depth; ++i) key = dotted(key, steps_[i]);
    return key;
  }

  Value apply_to_list(const Value& list, const Rule& rule, std::size_t depth) const {
    Value::Items items = list.items();
    const std::size_t index = as_index(steps_[depth]).value_or(0);
    if (index > items.size() || (index == items.size() && value_.is_null())) {
      fail(fmt::format("there is no such entry; {} has {}, numbered from 0.", parent_key(depth),
                       items.size()));
    }
    if (index == items.size()) items.emplace_back();
    items[index] = apply(items[index], *rule.child(steps_[depth]), depth + 1);
    if (items[index].is_null()) items.erase(items.begin() + static_cast<std::ptrdiff_t>(index));
    return Value::list(std::move(items)).from(list.origin());
  }

  Value as_object(const Value& current, const Rule& rule, const Rule& form,
                  std::size_t depth) const {
    if (current.is_object()) return current;
    const std::string& step = steps_[depth];
    const Origin origin = value_.origin();
    // Replacing a value that is wrong in itself would hide the mistake.
    if (!current.is_null() && rule.form_for(current.kind()) == nullptr) {
      throw Mistake(current.origin(), parent_key(depth),
                    fmt::format("it must be an object to take {}, not {}.", key_, shown(current)));
    }
    if (current.is_text()) return Value::object({{"type", current}}).from(current.origin());
    const Value expanded = form.expand != nullptr ? form.expand(current, step, value_) : Value();
    if (!expanded.is_null()) return expanded.from(origin);
    const Words owners = form.types_with(step);
    const Value type = owners.size() == 1 ? Value(owners.front()).from(origin) : Value();
    return Value::object().with("type", type).from(origin);
  }

  Value apply_to_object(Value object, const Rule& rule, std::size_t depth) const {
    const std::string& step = steps_[depth];
    const Type* type = rule.find_type(object["type"].text());
    const Field* field = rule.find_field(step, type);
    Value member = object[step];
    if (field != nullptr && !value_.is_null()) {
      if (field->need == Field::Need::inherited && member.is_null()) member = experiment_[step];
      if (field->need == Field::Need::alternative) {
        for (const Field* other : rule.fields_of(type)) {
          if (other != field && other->need == field->need) object = object.with(other->name, {});
        }
      }
    }
    if (step == "type") object = without_keys_of_other_types(object, rule);
    return object.with(step, apply(member, *child_of(rule, object, step), depth + 1));
  }

  Value without_keys_of_other_types(Value object, const Rule& rule) const {
    const Type* chosen = rule.find_type(value_.text());
    if (chosen == nullptr) return object;
    Words others = other_types_;
    others.push_back(object["type"].text());
    for (const std::string& other : others) {
      for (const Field* field : rule.fields_of(rule.find_type(other))) {
        // A key that another --set has just asked for is a contradiction, and is reported.
        const bool asked_for = other_types_.empty() && object[field->name].origin() == command_line;
        if (!asked_for && rule.find_field(field->name, chosen) == nullptr) {
          object = object.with(field->name, {});
        }
      }
    }
    return object;
  }

  const Value& experiment_;
  const std::string& key_;
  Words steps_;
  const Value& value_;
  const Words& other_types_;
};

std::filesystem::path absolute_path(const std::string& written, const std::filesystem::path& base) {
  const char* home = std::getenv("HOME");
  std::filesystem::path path = home != nullptr && written.starts_with("~/")
                                   ? std::filesystem::path(home + written.substr(1))
                                   : base / written;
  std::error_code error;
  const std::filesystem::path absolute = std::filesystem::absolute(path, error);
  if (error) return path;
  // After a symbolic link, ".." leads elsewhere than the spelling suggests.
  if (std::ranges::count(absolute, "..") == 0) return absolute.lexically_normal();
  const auto folder = std::filesystem::weakly_canonical(absolute.parent_path(), error);
  return error ? absolute : folder / absolute.filename();
}

}  // namespace

const Rule& rule_at(const Rule& root, const std::string& key, Origin origin,
                    const Value& experiment) {
  const Rule* rule = &root;
  std::string parent;
  for (const std::string& step : split(key, '.')) {
    const Rule* child = child_of(*rule, value_at(experiment, parent), step);
    if (child == nullptr) {
      std::string problem = fmt::format("{} is a single value, with no keys beneath it.", parent);
      if (const Rule* object = rule->form_for(Value::Kind::object)) {
        problem = explain_unknown_key(step, *object, nullptr, root);
      } else if (rule->form_for(Value::Kind::list) != nullptr) {
        problem =
            fmt::format("{0} is a list, so name an entry by its number, as in {0}.0.", parent);
      }
      throw Mistake(origin, shortened(key), problem);
    }
    rule = child;
    parent = dotted(parent, step);
  }
  return *rule;
}

Value value_at(const Value& tree, const std::string& key) {
  const Value* value = &tree;
  for (const std::string& step : split(key, '.')) {
    const std::size_t index = as_index(step).value_or(std::string::npos);
    value = index < value->items().size() ? &value->items()[index] : &(*value)[step];
  }
  return *value;
}

Value assigned(const Value& experiment, const Rule& root, const std::string& key,
               const Value& value, const Words& other_types) {
  rule_at(root, key, value.origin(), experiment);
  return Assignment(experiment, key, value, other_types).apply(experiment, root, 0);
}

Value with_absolute_paths(const Value& value, const Rule& rule, const PathBase& base) {
  if (rule.kind == Rule::Kind::path && !value.text().empty()) {
    if (value.text().size() > 4096 || value.text().find('\0') != std::string::npos) return value;
    if (base.attachments.files.contains(value.text())) return value;
    const bool from_file = value.origin() != command_line;
    return Value(absolute_path(value.text(), from_file ? base.folder : ".").string())
        .from(value.origin());
  }
  if (rule.kind == Rule::Kind::list && rule.parts.front().kind == Rule::Kind::object &&
      value.is_list()) {
    Value::Items items;
    for (const Value& item : value.items()) {
      items.push_back(with_absolute_paths(item, rule.parts.front(), base));
    }
    return Value::list(std::move(items)).from(value.origin());
  }
  Value result = value;
  if (!value.is_object()) return result;
  for (const Field* field : rule.all_fields()) {
    if (value.has(field->name)) {
      result =
          result.with(field->name, with_absolute_paths(value[field->name], *field->rule, base));
    }
  }
  return result;
}

}  // namespace edas::config
