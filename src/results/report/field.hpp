#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "results/report/results.hpp"
#include "results/report/text.hpp"

namespace edas::report {

using Json = nlohmann::ordered_json;

/// A value with its place in the file. One that is absent reads as null, and null reads as
/// unknown or empty; a value of the wrong type is refused.
class Field {
 public:
  Field(const Json& value, const std::string& source, std::string key)
      : value_(&value), source_(&source), key_(std::move(key)) {}

  const Json& json() const { return *value_; }
  bool present() const { return !value_->is_null(); }

  Field operator[](const std::string& name) const {
    static const Json null;
    expect(value_->is_object(), "an object");
    const auto found = value_->find(name);
    return {found == value_->end() ? null : *found, *source_,
            key_.empty() ? name : key_ + "." + name};
  }

  std::vector<Field> items() const {
    expect(value_->is_array(), "a list");
    std::vector<Field> fields;
    for (const Json& item : *value_) {
      fields.emplace_back(item, *source_, fmt::format("{}[{}]", key_, fields.size()));
    }
    return fields;
  }

  std::vector<std::string> names() const {
    expect(value_->is_object(), "an object");
    std::vector<std::string> keys;
    for (auto member = value_->begin(); member != value_->end(); ++member) {
      keys.push_back(member.key());
    }
    return keys;
  }

  double number() const {
    expect(value_->is_number(), "a number");
    return present() ? value_->get<double>() : unknown;
  }

  bool flag() const {
    expect(value_->is_boolean(), "true or false");
    return present() && value_->get<bool>();
  }

  std::string text() const {
    expect(value_->is_string(), "text");
    return present() ? value_->get<std::string>() : "";
  }

  std::vector<std::string> texts() const {
    std::vector<std::string> list;
    for (const Field& item : items()) list.push_back(item.text());
    return list;
  }

  /// The two items of a list, which are null when it is.
  std::array<Field, 2> pair() const {
    if (!present()) return {*this, *this};
    const std::vector<Field> both = items();
    if (both.size() != 2) refuse("a pair");
    return {both[0], both[1]};
  }

  std::size_t index_below(std::size_t limit) const {
    if (!is_index(*value_, limit)) refuse(fmt::format("a whole number below {}", limit));
    return value_->get<std::size_t>();
  }

  static bool is_index(const Json& value, std::size_t limit) {
    return value.is_number_unsigned() && value.get<std::size_t>() < limit;
  }

  [[noreturn]] void refuse(std::string_view wanted) const {
    refuse_damaged(*source_, fmt::format("{} should be {}, but is {}",
                                         key_.empty() ? "the whole" : shorten(key_, 120), wanted,
                                         present() ? shorten(value_->dump(), 60) : "missing"));
  }

 private:
  void expect(bool matches, std::string_view wanted) const {
    if (present() && !matches) refuse(wanted);
  }

  const Json* value_;
  const std::string* source_;
  std::string key_;
};

/// An entry of a case's `activity`.
ActivityFacts read_activity(const Field& field);

}  // namespace edas::report
