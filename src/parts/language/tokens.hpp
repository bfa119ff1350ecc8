#pragma once

#include <string>
#include <string_view>

#include "parts/language/recurrence.hpp"

namespace edas::recurrence {

/// Whether it is a letter or _, followed by letters, digits or _.
bool is_name(std::string_view text);

/// Reads one statement from left to right. Whatever throws, throws Fault.
class Tokens {
 public:
  /// `text` must outlive it.
  Tokens(const Recurrence& text, const std::string& statement, Place place);

  /// Of the next token.
  const Place& place() const { return place_; }
  bool at_end() const { return rest().empty() || rest().front() == '#'; }
  bool at_number() const;

  bool take(std::string_view mark);
  /// Empty when no name comes next.
  std::string_view take_name();
  double take_number();

  /// Says that `wanted` should come next, or what the likely slip is.
  [[noreturn]] void refuse(std::string_view wanted) const;

 private:
  std::string_view rest() const { return statement_.substr(place_.column); }
  void pass(std::size_t bytes);

  const Recurrence& text_;
  std::string_view statement_;
  Place place_;
};

}  // namespace edas::recurrence
