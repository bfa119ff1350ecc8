// An algorithm as statements, which docs/recurrences.md describes.
//
// parser.cpp turns the text into a Flow of values. schedule.cpp divides that among an actor's
// turns, and assembler.cpp writes each turn as a list of passes over the vectors.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "base/schema/value.hpp"

namespace edas {

struct Recurrence {
  using Statements = std::vector<std::string>;

  Statements start{};
  Statements local{};
  Statements step{};
  /// Each is a number, a list with one for each agent, or a formula.
  config::Value::Members parameters{};
  int local_steps = 1;
  bool centralised = false;
  double l1 = 0;  ///< the weight of the problem's term that `prox` acts on
};

namespace recurrence {

constexpr std::size_t most_statements = 100;     ///< in a block
constexpr std::size_t longest_statement = 1000;  ///< in bytes
constexpr int deepest_nesting = 50;
constexpr int most_local_steps = 1000;
constexpr std::size_t most_operations = 50'000;  ///< with the local steps written out

/// A character of a statement or, in the block "parameters", of a formula.
struct Place {
  const char* block = "step";
  std::size_t statement = 0;
  std::size_t column = 0;
};

/// Such as "step.1" or "parameters.beta".
std::string key_of(const Recurrence& text, const Place& place);

/// Two lines to follow a message: the statement, and a caret under the place.
std::string point_at(const Recurrence& text, const Place& place);

/// A mistake in the text, at a dotted key of the algorithm's entry, such as "step.1".
struct Fault : std::runtime_error {
  Fault(std::string where, const std::string& problem)
      : std::runtime_error(problem), key(std::move(where)) {}
  Fault(const Recurrence& text, const Place& place, const std::string& problem)
      : Fault(key_of(text, place), problem + point_at(text, place)) {}

  std::string key;
};

}  // namespace recurrence
}  // namespace edas
