// The language in which the experiment file is declared. Checking, defaults, --set, the JSON
// Schema and `edas show` all read that one declaration.
#pragma once

#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/schema/value.hpp"
#include "base/schema/wording.hpp"

namespace edas::config {

struct Rule;

struct Field {
  enum class Need {
    optional,
    required,
    /// Exactly one of an object's alternatives is given.
    alternative,
    /// When absent, the top-level key of the same name applies.
    inherited,
    /// It names a file that gives the object's other keys.
    supplies,
  };

  std::string name{};
  std::string description{};
  std::shared_ptr<const Rule> rule{};
  Need need = Need::optional;
  /// Null also for a default that follows from other keys. Those are never written out, so that
  /// they keep following when the other keys are swept or set.
  Value fallback{};
  OtherWords other_words{};

  Field also_called(OtherWords words) const {
    Field field = *this;
    field.other_words = words;
    return field;
  }
};

using Fields = std::vector<Field>;

struct Type {
  std::string name{};
  std::string description{};
  std::vector<Field> fields{};
  Words aliases{};
  OtherWords other_words{};
};

/// What a value may be.
struct Rule {
  enum class Kind { boolean, number, integer, seed, text, path, choice, list, object, either };
  static constexpr double unbounded = std::numeric_limits<double>::infinity();

  Kind kind = Kind::object;

  /// The range of a number, or of a list's or a text's length.
  double min = -unbounded;
  double max = unbounded;
  bool excludes_min = false;
  bool excludes_max = false;

  Words choices{};
  /// What a message calls such a value, where its kind and range would say too little.
  std::string_view called{};

  /// The forms of `either`, each for another kind of JSON value; the item of a list; or the value
  /// under each key of an object that is keyed by agent number.
  std::vector<Rule> parts{};

  std::vector<Field> fields{};
  /// The values of the object's "type" key, which is required when there are several.
  std::vector<Type> types{};
  /// The object's keys are any names, and not agent numbers.
  bool keyed_by_name = false;
  /// A bare name stands for {"type": name}.
  bool named = false;

  /// The object that a number (or null, when absent) stands for once `key` is set beneath it.
  /// It may be null, to start from an empty object.
  Value (*expand)(const Value& shorthand, const std::string& key, const Value& value) = nullptr;

  /// The form that takes this kind of value; null when there is none.
  const Rule* form_for(Value::Kind value_kind) const;
  /// Whether `parts` gives the rule beneath this key of an object, or index of a list.
  bool has_part(std::string_view key) const;
  const Type* find_type(std::string_view name) const;
  /// Of `type` (which may be null) or common to all types.
  const Field* find_field(std::string_view name, const Type* type) const;
  /// The fields of `type`, then the common ones whose names those leave free.
  std::vector<const Field*> fields_of(const Type* type) const;
  /// The first field of each name, whatever its type.
  std::vector<const Field*> all_fields() const;
  /// The types that have this field of their own.
  Words types_with(std::string_view field) const;
  Words type_names() const;
  /// The rule beneath a key or list index, in any form and of any type; null when there is none.
  const Rule* child(std::string_view key) const;
};

}  // namespace edas::config
