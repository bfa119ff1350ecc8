// Checks a value against its rule, and fills in the defaults.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/experiment/keys.hpp"
#include "study/experiment/suggestions.hpp"

namespace edas::config {
namespace {

using Kind = Rule::Kind;

std::string range_of(const Rule& rule) {
  const bool low = std::isfinite(rule.min);
  const bool high = std::isfinite(rule.max);
  if (low && high && !rule.excludes_min && !rule.excludes_max) {
    return fmt::format(" from {} to {}", rule.min, rule.max);
  }
  Words ends;
  if (low)
    ends.push_back(fmt::format("{} {}", rule.excludes_min ? "above" : "of at least", rule.min));
  if (high) ends.push_back(fmt::format("{} {}", rule.excludes_max ? "below" : "up to", rule.max));
  return ends.empty() ? "" : fmt::format(" {}", listed(ends, "and"));
}

bool in_range(double number, const Rule& rule) {
  return (rule.excludes_min ? number > rule.min : number >= rule.min) &&
         (rule.excludes_max ? number < rule.max : number <= rule.max);
}

/// Whether a value of the right kind is acceptable, its contents aside.
bool fits(const Value& value, const Rule& form) {
  switch (form.kind) {
    case Kind::number:
      return in_range(value.number(), form);
    case Kind::integer:
      return in_range(value.number(), form) && value.number() == std::floor(value.number());
    case Kind::seed:
      return value.natural().has_value();
    case Kind::text:
      return form.min <= 0 || value.text().find_first_not_of(" \t\n") != std::string::npos;
    case Kind::path:
      return !value.text().empty() && value.text().find('\0') == std::string::npos;
    case Kind::choice:
      return std::ranges::count(form.choices, value.text()) > 0;
    case Kind::list:
      return in_range(static_cast<double>(value.items().size()), form);
    default:
      return true;
  }
}

class Checker {
 public:
  explicit Checker(const Rule& root) : root_(root) {}

  Value check(const Value& value, const Rule& rule) {
    const Rule* form = rule.form_for(value.kind());
    if (form == nullptr || !fits(value, *form)) {
      fail(value, fmt::format("it must be {}, not {}.{}", expectation(rule), shown(value),
                              advice(value, rule)));
    }
    if (form->kind == Kind::list) return check_list(value, form->parts.front());
    if (form->kind != Kind::object) return value;
    if (value.is_object()) return check_object(value, *form);
    find_type(value, *form);
    const Value filled = check_object(Value::object({{"type", value}}).from(value.origin()), *form);
    return filled.members().size() > 1 ? filled : value;
  }

 private:
  [[noreturn]] void fail(const Value& value, const std::string& problem) const {
    throw Mistake(value.origin(), key(), problem);
  }

  [[noreturn]] void fail_at(const std::string& name, const Value& value,
                            const std::string& problem) {
    path_.push_back(shortened(name));
    fail(value, problem);
  }

  std::string key() const {
    std::string key;
    for (const std::string& step : path_) key = dotted(key, step);
    return key;
  }

  std::string advice(const Value& value, const Rule& rule) const {
    const auto takes = [&](Value::Kind kind) { return rule.form_for(kind) != nullptr; };
    const std::string& text = value.text();
    if (value.is_null()) return " Leave a key out to get its default.";
    if (value.is_text() && takes(Value::Kind::text)) {
      std::string guess = did_you_mean(spelt_like(text, rule.form_for(Value::Kind::text)->choices));
      if (!guess.empty()) return guess;
    }
    const bool numeric = !text.empty() && text.find_first_not_of("0123456789.eE+-") == text.npos;
    if (value.origin() != command_line &&
        ((numeric && takes(Value::Kind::number)) ||
         ((text == "true" || text == "false") && takes(Value::Kind::boolean)))) {
      return " Remove the quotes.";
    }
    if (value.items().size() > 1 && !takes(Value::Kind::list) && !path_.empty() &&
        takes(value.items().front().kind())) {
      return value.origin() == command_line
                 ? fmt::format(" To try each value, set sweep.{} instead.", key())
                 : fmt::format(R"( To try each value, write "sweep": {{"{}": [...]}}.)", key());
    }
    return "";
  }

  Value check_member(const std::string& name, const Value& value, const Rule& rule) {
    path_.push_back(name);
    Value filled = check(value, rule);
    path_.pop_back();
    return filled;
  }

  Value check_list(const Value& list, const Rule& item_rule) {
    // Only objects have defaults, so a long list of numbers is shared rather than copied.
    const bool has_defaults = item_rule.form_for(Value::Kind::object) != nullptr;
    Value::Items filled;
    std::size_t index = 0;
    for (const Value& item : list.items()) {
      Value result = check_member(std::to_string(index++), item, item_rule);
      if (has_defaults) filled.push_back(std::move(result));
    }
    return has_defaults ? Value::list(std::move(filled)).from(list.origin()) : list;
  }

  const Type* find_type(const Value& name, const Rule& rule) const {
    if (const Type* type = rule.find_type(name.text())) return type;
    fail(name, fmt::format("{} is not a known type.{} Choose {}.", shown(name),
                           did_you_mean(types_meant(name.text(), rule.types)),
                           listed(rule.type_names())));
  }

  /// Null when the object names none and there is a choice.
  const Type* type_of(const Value& object, const Rule& rule) {
    if (rule.types.empty()) return nullptr;
    if (!object.has("type")) return rule.types.size() == 1 ? &rule.types.front() : nullptr;
    path_.emplace_back("type");
    const Type* type = find_type(object["type"], rule);
    path_.pop_back();
    return type;
  }

  void check_key_names(const Value& object, const Rule& rule, const Type* type) {
    for (const auto& [name, member] : object.members()) {
      const bool known = type == nullptr ? rule.child(name) != nullptr
                                         : name == "type" || rule.find_field(name, type) != nullptr;
      if (!known) fail_at(name, member, explain_unknown_key(name, rule, type, root_));
      if (member.is_null()) check_member(name, member, *rule.child(name));
    }
    if (type == nullptr && !rule.types.empty()) {
      fail_at("type", object, "this key is missing. Choose " + listed(rule.type_names()) + ".");
    }
  }

  void check_alternatives(const Value& object, const std::vector<const Field*>& fields) const {
    Words names;
    int given = 0;
    for (const Field* field : fields) {
      if (field->need != Field::Need::alternative) continue;
      names.push_back(shown(field->name));
      given += object.has(field->name) ? 1 : 0;
    }
    if (names.empty() || given == 1) return;
    fail(object,
         names.size() > 2
             ? fmt::format("give {}one of {}.", given > 1 ? "only " : "", listed(names))
             : fmt::format("give either {}{}.", listed(names), given > 1 ? ", not both" : ""));
  }

  Value check_object(const Value& object, const Rule& rule) {
    const Type* type = type_of(object, rule);
    check_key_names(object, rule, type);
    const std::vector<const Field*> fields = rule.fields_of(type);
    check_alternatives(object, fields);

    Value::Members filled;
    if (type != nullptr)
      filled.emplace_back("type", object.has("type") ? object["type"] : type->name);
    for (const Field* field : fields) {
      const Value& value = object.has(field->name) ? object[field->name] : field->fallback;
      if (!value.is_null()) {
        filled.emplace_back(field->name, check_member(field->name, value, *field->rule));
      } else if (field->need == Field::Need::required) {
        fail_at(field->name, path_.empty() ? Value() : object,
                fmt::format("this key is missing. Give {}. {}", expectation(*field->rule),
                            field->description));
      }
    }
    for (const auto& [name, member] : object.members()) {
      if (rule.has_part(name)) {
        filled.emplace_back(name, check_member(name, member, rule.parts.front()));
      }
    }
    return Value::object(std::move(filled)).from(object.origin());
  }

  const Rule& root_;
  Words path_;
};

}  // namespace

std::string expectation(const Rule& rule) {
  if (!rule.called.empty()) return std::string(rule.called);
  Words words;
  switch (rule.kind) {
    case Kind::boolean:
      return "true or false";
    case Kind::number:
      return "a number" + range_of(rule);
    case Kind::integer:
      return "a whole number" + range_of(rule);
    case Kind::seed:
      return "a whole number from 0 to 18446744073709551615 (in plain digits above 9e15)";
    case Kind::text:
      return rule.min > 0 ? "a text that is not empty" : "a text";
    case Kind::path:
      return "the path of a file";
    case Kind::choice:
      for (const std::string& choice : rule.choices) words.push_back(shown(choice));
      return listed(words);
    case Kind::list:
      if (rule.min == rule.max) return fmt::format("a list of {} values", rule.min);
      if (rule.max != Rule::unbounded)
        return fmt::format("a list of {} to {} values", rule.min, rule.max);
      return rule.min > 0 ? "a list that is not empty" : "a list";
    case Kind::either:
      for (const Rule& part : rule.parts) words.push_back(expectation(part));
      return listed(words);
    case Kind::object:
      break;
  }
  if (rule.keyed_by_name) return R"(an object of named values, like {"beta": 0.9})";
  if (!rule.parts.empty()) return R"(an object keyed by agent number, like {"0": 1})";
  if (rule.types.empty()) {
    return "an object with keys among " + listed(key_names(rule, rule.all_fields()), "and");
  }
  return fmt::format(R"({}an object like {{"type": "{}", ...}})", rule.named ? "a name or " : "",
                     rule.types.front().name);
}

Value checked(const Value& value, const Rule& rule) { return Checker(rule).check(value, rule); }

}  // namespace edas::config
