#pragma once

#include <fmt/format.h>

#include "edas/error.hpp"
#include "results/model/json.hpp"
#include "results/model/run_results.hpp"

namespace edas {

/// Throws the InputError for a file that edas cannot have written.
[[noreturn]] inline void refuse_damaged(const std::string& place, const std::string& fault) {
  throw InputError(place + ": " + fault +
                   ". The file is damaged or was edited: restore it, or run the experiment again.");
}

namespace summary {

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

  std::optional<bool> flag_if_present() const {
    return present() ? std::optional(flag()) : std::nullopt;
  }

  std::optional<Round> round() const {
    if (!present()) return std::nullopt;
    return static_cast<Round>(index_below(std::size_t{never} + 1));
  }

  /// One of the names of an enumeration.
  template <class Enum>
  Enum word(std::span<const std::string_view> words) const {
    const auto found = std::ranges::find(words, text());
    if (found == words.end()) refuse(fmt::format("a word such as \"{}\"", words.front()));
    return static_cast<Enum>(found - words.begin());
  }

  /// What `read` makes of each item of a list.
  template <class Read>
  auto each(Read read) const {
    std::vector<std::invoke_result_t<Read, const Field&>> values;
    for (const Field& item : items()) values.push_back(std::invoke(read, item));
    return values;
  }

  std::vector<std::string> texts() const { return each(&Field::text); }

  /// The items of a list that has a fixed length.
  std::vector<Field> row(std::size_t length) const {
    std::vector<Field> all = items();
    if (all.size() != length) refuse(fmt::format("a list of {} values", length));
    return all;
  }

  /// The two items of a list, which are null when it is.
  std::array<Field, 2> pair() const {
    if (!present()) return {*this, *this};
    const std::vector<Field> both = row(2);
    return {both[0], both[1]};
  }

  /// From two members of this object: a number, and the pair of its ends.
  Interval interval(const std::string& value, const std::string& ends) const {
    const auto [low, high] = (*this)[ends].pair();
    return {(*this)[value].number(), low.number(), high.number()};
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

}  // namespace summary
}  // namespace edas
