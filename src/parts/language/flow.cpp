#include "parts/language/flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/support/terminal.hpp"

namespace edas::recurrence {
namespace {

/// Adds all that the marked nodes depend on, and lists them.
std::vector<Id> close_over_arguments(const Flow& flow, std::vector<bool>& marked) {
  std::vector<Id> listed;
  for (auto id = static_cast<Id>(flow.nodes.size()); id-- > 0;) {
    if (!marked[id]) continue;
    listed.push_back(id);
    for (const Id argument : flow[id].arguments) {
      if (argument != no_node) marked[argument] = true;
    }
  }
  std::reverse(listed.begin(), listed.end());
  return listed;
}

}  // namespace

std::string key_of(const Recurrence& text, const Place& place) {
  return place.block == std::string_view("parameters")
             ? "parameters." + text.parameters.at(place.statement).first
             : fmt::format("{}.{}", place.block, place.statement);
}

std::string point_at(const Recurrence& text, const Place& place) {
  const std::string_view block = place.block;
  const std::size_t index = place.statement;
  std::string statement = block == "start"   ? text.start.at(index)
                          : block == "local" ? text.local.at(index)
                          : block == "step"  ? text.step.at(index)
                                             : text.parameters.at(index).second.text();
  std::ranges::replace(statement, '\t', ' ');
  const std::size_t indent = character_count(printable(statement.substr(0, place.column)));
  return fmt::format("\n    {}\n    {:>{}}", printable(statement), '^', indent + 1);
}

bool Flow::uses(Setting setting) const {
  return find([&](const Node& node) {
           return node.op == Op::setting && node.index == static_cast<int>(setting);
         }) != nullptr;
}

bool Flow::uses_a_sample_across_mixing() const {
  std::map<int, int> mixings_by_sample;
  return std::ranges::any_of(iteration, [&](Id id) {
    const Node& node = (*this)[id];
    return node.op == Op::gradient &&
           mixings_by_sample.try_emplace(node.index, node.mixings).first->second != node.mixings;
  });
}

bool Flow::compresses() const {
  return find([](const Node& node) { return node.op == Op::compress; }) != nullptr ||
         uses(Setting::quality);
}

bool any_argument(const Node& node, const std::vector<bool>& flags) {
  return std::ranges::any_of(node.arguments, [&](Id id) { return id != no_node && flags[id]; });
}

std::vector<bool> Flow::spread_from_x(
    const std::function<bool(const Node&, const std::vector<bool>&)>& holds) const {
  std::vector<bool> flags(nodes.size());
  const auto flag_of = [&](const Node& node) {
    if (node.op != Op::variable) return holds(node, flags);
    const Variable& variable = variables[node.index];
    return node.index == 0 || flags[variable.after_start] || flags[variable.after_step];
  };
  for (std::vector<bool> before; before != flags;) {
    before = flags;
    for (const std::vector<Id>* block : {&start, &iteration}) {
      for (const Id id : *block) flags[id] = flag_of((*this)[id]);
    }
  }
  return flags;
}

void prune(Flow& flow) {
  std::vector<bool> live(flow.variables.size());
  std::vector<bool> in_iteration(flow.nodes.size());
  live[0] = true;
  for (std::vector<bool> before; before != live;) {
    before = live;
    for (std::size_t index = 0; index < live.size(); ++index) {
      if (live[index]) in_iteration[flow.variables[index].after_step] = true;
    }
    flow.iteration = close_over_arguments(flow, in_iteration);
    for (const Id id : flow.iteration) {
      if (flow[id].op == Op::variable) live[flow[id].index] = true;
    }
  }

  std::vector<Variable> kept;
  std::vector<int> new_index(live.size());
  std::vector<bool> in_start(flow.nodes.size());
  for (std::size_t index = 0; index < live.size(); ++index) {
    if (!live[index]) continue;
    new_index[index] = static_cast<int>(kept.size());
    in_start[kept.emplace_back(flow.variables[index]).after_start] = true;
  }
  flow.variables = std::move(kept);
  flow.start = close_over_arguments(flow, in_start);
  for (Node& node : flow.nodes) {
    if (node.op == Op::variable) node.index = new_index[node.index];
  }
}

double apply(Op op, double a, double b) {
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return a / b;
    case Op::min:
      return std::min(a, b);
    case Op::max:
      return std::max(a, b);
    case Op::power:
      return std::pow(a, b);
    case Op::sqrt:
      return std::sqrt(a);
    case Op::abs:
      return std::abs(a);
    case Op::sign:
      return a > 0 ? 1 : a < 0 ? -1 : a;
    case Op::exp:
      return std::exp(a);
    case Op::log:
      return std::log(a);
    default:
      throw std::logic_error("the operation does not work coordinate by coordinate");
  }
}

std::vector<double> constants_of(const Flow& flow, const Settings& settings) {
  std::vector<double> values(flow.nodes.size());
  const auto value_of = [&](const Node& node) {
    if (node.op == Op::number) return node.number;
    const auto [a, b] = node.arguments;
    if (node.op != Op::setting) return apply(node.op, values[a], b == no_node ? 0 : values[b]);
    if (const std::optional<double> known = settings.at(node.index)) return *known;
    throw Fault(flow.text, node.place,
                fmt::format("{} is not known for this graph and problem. Give a number among the "
                            "parameters instead.",
                            setting_names.at(node.index)));
  };
  for (const std::vector<Id>* block : {&flow.start, &flow.iteration}) {
    for (const Id id : *block) {
      if (!flow[id].constant) continue;
      values[id] = value_of(flow[id]);
      if (std::isfinite(values[id])) continue;
      throw Fault(flow.text, flow[id].place,
                  "this gives no finite number. Change the numbers that it is made of.");
    }
  }
  return values;
}

}  // namespace edas::recurrence
