#pragma once

#include <map>
#include <tuple>

#include "parts/language/flow.hpp"

namespace edas::recurrence {

/// Adds nodes to a flow, so that equal ones are one. Whatever throws, throws Fault.
class FlowBuilder {
 public:
  explicit FlowBuilder(Flow& flow) : flow_(flow) {}

  bool has_l1() const { return flow_.text.l1 > 0; }

  Id number(double value, const Place& place) { return add({.number = value, .place = place}); }
  Id leaf(Op op, int index, const Place& place) {
    return add({.op = op, .index = index, .place = place});
  }
  Id operation(Op op, Id a, Id b, const Place& place, int index = 0);
  Id mix(Mixing mixing, Id sent, const Place& place);

 private:
  Id add(Node node);

  Flow& flow_;
  std::map<std::tuple<Op, Id, Id, std::uint64_t, int>, Id> known_;
};

}  // namespace edas::recurrence
