#include "parts/language/builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace edas::recurrence {

Id FlowBuilder::add(Node node) {
  const auto [a, b] = node.arguments;
  const auto [found, is_new] = known_.emplace(
      std::tuple(node.op, a, b, std::bit_cast<std::uint64_t>(node.number), node.index),
      flow_.nodes.size());
  if (!is_new) return found->second;
  if (flow_.nodes.size() == most_operations) {
    throw Fault(
        flow_.text, node.place,
        fmt::format(
            "an iteration has at most {} operations. Use fewer local_steps or shorter statements.",
            most_operations));
  }
  node.constant =
      node.op == Op::number || node.op == Op::setting || (node.op >= Op::add && node.op <= Op::log);
  node.stateless = node.op != Op::variable && node.op <= Op::sum;
  for (const Id id : node.arguments) {
    if (id == no_node) continue;
    node.mixings = std::max(node.mixings, flow_[id].mixings + (node.op == Op::mix ? 1 : 0));
    node.constant = node.constant && flow_[id].constant;
    node.stateless = node.stateless && flow_[id].stateless;
  }
  flow_.nodes.push_back(node);
  return found->second;
}

// Only rewritings that change no digit are made, so the arithmetic is as the user wrote it.
Id FlowBuilder::operation(Op op, Id a, Id b, const Place& place, int index) {
  const auto is = [&](Id id, double value) {
    return id != no_node && flow_[id].op == Op::number && flow_[id].number == value;
  };
  if (op == Op::multiply && is(a, 1)) return b;
  if ((op == Op::multiply || op == Op::divide || op == Op::power) && is(b, 1)) return a;
  if (op == Op::power && is(b, 2)) return operation(Op::multiply, a, a, place);
  if (op == Op::divide && is(b, 2)) return operation(Op::multiply, a, number(0.5, place), place);
  return add({.op = op, .arguments = {a, b}, .index = index, .place = place});
}

Id FlowBuilder::mix(Mixing mixing, Id sent, const Place& place) {
  constexpr int most_exchanges = 2;
  if (flow_[sent].mixings == most_exchanges) {
    throw Fault(flow_.text, place,
                "this is a third mixing in a row, but an iteration has at most two exchanges. Keep "
                "the value under a name from start, and mix it in the next iteration.");
  }
  if (flow_[sent].op == Op::compress && mixing != Mixing::push) {
    if (mixing != Mixing::average) {
      throw Fault(flow_.text, place,
                  "what is compressed travels as an increment, which only W and C can mix. Use one "
                  "of those.");
    }
    mixing = Mixing::increments;
  }
  return operation(Op::mix, sent, no_node, place, static_cast<int>(mixing));
}

}  // namespace edas::recurrence
