// The functions that a statement may call.
#pragma once

#include <span>

#include "parts/language/builder.hpp"

namespace edas::recurrence {

/// One call of a function, with what its meaning may depend on.
struct Call {
  FlowBuilder& nodes;
  std::array<Id, 2> arguments;
  Place place;
  int sample;
  int serial;  ///< different in every call

  Id of(Op op, Id a, Id b = no_node, int index = 0) const {
    return nodes.operation(op, a, b, place, index);
  }
  Id dot(Id a, Id b) const { return of(Op::sum, of(Op::multiply, a, b)); }
};

struct Function {
  enum class Kind { pure, samples, mixes };
  std::string_view form;  ///< its name and arguments, as a message shows them
  Id (*call)(const Call&);
  Kind kind = Kind::pure;

  std::string_view name() const { return form.substr(0, form.find('(')); }
  std::size_t arguments() const { return form.find(',') == form.npos ? 1 : 2; }
};

std::span<const Function> all_functions();

/// Null when there is none of that name.
const Function* find_function(std::string_view name);

}  // namespace edas::recurrence
