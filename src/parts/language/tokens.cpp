#include "parts/language/tokens.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace edas::recurrence {
namespace {

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

std::size_t name_length(std::string_view text) {
  const auto is_letter = [](char c) {
    return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  };
  std::size_t length = 0;
  while (length < text.size() &&
         (is_letter(text[length]) || (length > 0 && is_decimal_digit(text[length]))))
    ++length;
  return length;
}

}  // namespace

bool is_name(std::string_view text) { return !text.empty() && name_length(text) == text.size(); }

Tokens::Tokens(const Recurrence& text, const std::string& statement, Place place)
    : text_(text), statement_(statement), place_(place) {
  if (statement.size() > longest_statement) {
    throw Fault(
        key_of(text, place),
        fmt::format("a statement has at most {} characters. Give parts of it names of their own.",
                    longest_statement));
  }
  pass(0);
}

void Tokens::pass(std::size_t bytes) {
  place_.column =
      std::min(statement_.find_first_not_of(" \t", place_.column + bytes), statement_.size());
}

bool Tokens::at_number() const {
  const std::string_view digits = rest().substr(rest().starts_with('.') ? 1 : 0);
  return !digits.empty() && is_decimal_digit(digits.front());
}

bool Tokens::take(std::string_view mark) {
  if (!rest().starts_with(mark) || rest().starts_with("**")) return false;
  pass(mark.size());
  return true;
}

std::string_view Tokens::take_name() {
  const std::string_view name = rest().substr(0, name_length(rest()));
  pass(name.size());
  return name;
}

double Tokens::take_number() {
  double value = 0;
  const std::string_view text = rest();
  const char* end = fast_float::from_chars(text.data(), text.data() + text.size(), value).ptr;
  if (!std::isfinite(value))
    throw Fault(text_, place_, "this number is too large. Use a smaller one.");
  pass(static_cast<std::size_t>(end - text.data()));
  return value;
}

void Tokens::refuse(std::string_view wanted) const {
  const std::string_view next = rest();
  const char* cure = "";
  if (next.starts_with("**")) {
    cure = " Write a power with ^.";
  } else if (next.starts_with('@')) {
    cure = " Mix with a call, as in W(x).";
  } else if (next.starts_with(';') || next.starts_with('\n')) {
    cure = " Give each statement its own text in the list.";
  } else if (next.starts_with('[')) {
    cure = " Only round brackets are used. To keep an earlier value, give it a name in start.";
  } else if (!next.empty() && (next.front() & 0x80) != 0) {
    cure = " Use plain letters and signs, as in alpha*g - y.";
  }
  throw Fault(text_, place_, fmt::format("{} should come here.{}", wanted, cure));
}

}  // namespace edas::recurrence
