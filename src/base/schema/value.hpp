// JSON values that remember where they were written, so that a message can name the line.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace edas::config {

/// A line of the file, from 1, or one of these two.
using Origin = int;
constexpr Origin no_origin = 0;
constexpr Origin command_line = -1;

/// Immutable. Copies share their contents, so a case of a sweep costs only what it changes.
class Value {
 public:
  enum class Kind { null, boolean, number, text, list, object };
  using Items = std::vector<Value>;
  using Members = std::vector<std::pair<std::string, Value>>;

  Value() = default;
  Value(bool flag) : data_(flag) {}
  Value(int number) : data_(static_cast<double>(number)) {}
  Value(double number) : data_(number) {}
  Value(std::uint64_t number) : data_(number) {}
  Value(const char* text) : Value(std::string(text)) {}
  Value(std::string text);
  static Value list(Items items);
  static Value object(Members members = {});

  Kind kind() const;
  bool is_null() const { return kind() == Kind::null; }
  bool is_number() const { return kind() == Kind::number; }
  bool is_text() const { return kind() == Kind::text; }
  bool is_list() const { return kind() == Kind::list; }
  bool is_object() const { return kind() == Kind::object; }

  bool flag() const { return std::get<bool>(data_); }
  double number() const;
  /// The number, if it is whole, not negative, and lost no digit in being read.
  std::optional<std::uint64_t> natural() const;
  /// These three are empty for a value of another kind.
  const std::string& text() const;
  const Items& items() const;
  const Members& members() const;

  /// Null when there is no such member.
  const Value& operator[](std::string_view key) const;
  bool has(std::string_view key) const { return !(*this)[key].is_null(); }
  /// This object with one member added or replaced, or removed when `value` is null.
  Value with(const std::string& key, const Value& value) const;

  Origin origin() const { return origin_; }
  Value from(Origin origin) const;

  /// The values within it, with eight bytes of text counting as one.
  std::size_t weight() const;

  /// Origins are ignored; the order of members is not.
  bool operator==(const Value& other) const;

 private:
  std::variant<std::monostate, bool, double, std::uint64_t, std::shared_ptr<const std::string>,
               std::shared_ptr<const Items>, std::shared_ptr<const Members>>
      data_;
  Origin origin_ = no_origin;
};

/// A mistake in the experiment. The loader adds the file, the origin and the case.
struct Mistake : std::runtime_error {
  Mistake(Origin where, const std::string& key, const std::string& problem)
      : std::runtime_error(key.empty() ? problem : key + ": " + problem), origin(where) {}
  Origin origin;
};

/// JSON with comments. Its values take `origin` when one is given, and otherwise their lines.
Value read_json(std::string_view text, Origin origin = no_origin);

/// On one line, without spaces.
std::string to_json(const Value& value);
std::string to_indented_json(const Value& value);
/// Cut short, for a message.
std::string shown(const Value& value);

/// With U+FFFD for each byte that is not UTF-8, as a folder's name may hold and JSON may not.
std::string as_utf8(std::string_view text);

}  // namespace edas::config
