#include "parts/language/functions.hpp"

#include <algorithm>

namespace edas::recurrence {
namespace {

template <Op op>
Id call_plain(const Call& call) {
  return call.of(op, call.arguments[0], call.arguments[1]);
}

template <Mixing mixing>
Id call_mix(const Call& call) {
  return call.nodes.mix(mixing, call.arguments[0], call.place);
}

/// Soft thresholding: v less its part within t * l1 of 0.
Id call_prox(const Call& call) {
  const Id v = call.arguments[0];
  if (!call.nodes.has_l1()) return v;
  const Id reach = call.of(Op::multiply, call.arguments[1],
                           call.of(Op::setting, no_node, no_node, static_cast<int>(Setting::l1)));
  const Id below = call.of(Op::subtract, call.nodes.number(0, call.place), reach);
  return call.of(Op::subtract, v, call.of(Op::max, call.of(Op::min, v, reach), below));
}

const std::array functions{
    Function{"grad(v)",
             [](const Call& c) { return c.of(Op::gradient, c.arguments[0], no_node, c.sample); },
             Function::Kind::samples},
    Function{"W(v)", call_mix<Mixing::average>, Function::Kind::mixes},
    Function{"R(v)", call_mix<Mixing::pull>, Function::Kind::mixes},
    Function{"C(v)", call_mix<Mixing::push>, Function::Kind::mixes},
    Function{"neighbours(v)", call_mix<Mixing::total>, Function::Kind::mixes},
    Function{"compress(v)",
             [](const Call& c) { return c.of(Op::compress, c.arguments[0], no_node, c.serial); }},
    Function{"prox(v, t)", call_prox},
    Function{"norm(v)",
             [](const Call& c) { return c.of(Op::sqrt, c.dot(c.arguments[0], c.arguments[0])); }},
    Function{"dot(u, v)", [](const Call& c) { return c.dot(c.arguments[0], c.arguments[1]); }},
    Function{"min(u, v)", call_plain<Op::min>},
    Function{"max(u, v)", call_plain<Op::max>},
    Function{"sqrt(v)", call_plain<Op::sqrt>},
    Function{"abs(v)", call_plain<Op::abs>},
    Function{"sign(v)", call_plain<Op::sign>},
    Function{"exp(v)", call_plain<Op::exp>},
    Function{"log(v)", call_plain<Op::log>}};

}  // namespace

std::span<const Function> all_functions() { return functions; }

const Function* find_function(std::string_view name) {
  const auto* found = std::ranges::find(functions, name, &Function::name);
  return found == functions.end() ? nullptr : found;
}

}  // namespace edas::recurrence
