#include "engine/exact/modes.hpp"

#include <algorithm>
#include <cmath>

#include "base/support/round.hpp"

namespace edas {
namespace {

using recurrence::Id;
using recurrence::no_node;
using recurrence::Node;
using recurrence::Op;
using recurrence::Variable;

/// Then the adjacency matrix, R and C all have the eigenvectors of W.
bool is_regular(const Graph& graph) {
  constexpr double rounding = 1e-12;
  for (std::size_t agent = 0; agent < graph.agents(); ++agent) {
    if (graph.first_link[agent + 1] - graph.first_link[agent] != graph.first_link[1]) return false;
  }
  return std::ranges::all_of(graph.weight, [&](double weight) {
    return weight > 0 && std::abs(weight - graph.weight.front()) <= rounding * weight;
  });
}

bool variable_varies(const recurrence::Flow& flow, const std::vector<bool>& varies,
                     std::size_t index) {
  return index == 0 || varies[flow.variables[index].after_start] ||
         varies[flow.variables[index].after_step];
}

}  // namespace

LinearFlow::LinearFlow(const Scenario& scenario)
    : flow_(*scenario.info.flow),
      numbers_(flow_, scenario.setting),
      varies_(flow_.spread_from_x([](const Node& node, const std::vector<bool>& flags) {
        return node.op == Op::gradient || any_argument(node, flags);
      })),
      dimension_(static_cast<double>(scenario.optimum.size())) {
  const Graph& graph = *scenario.graph;
  degree_ = graph.first_link[1];
  if (!graph.weight.empty()) weight_ = graph.weight.front();
  const bool regular = is_regular(graph);
  flow_.find([&](const Node& node) {
    obstacle_ = obstacle_at(node, regular);
    place_ = node.place;
    return !obstacle_.empty();
  });
}

std::string LinearFlow::obstacle_at(const Node& node, bool regular) const {
  const auto [a, b] = node.arguments;
  const bool by_degree = node.op == Op::degree || node.op == Op::out_degree ||
                         (node.op == Op::mix && !mixes_with_w(node.mixing()));
  if (by_degree && !regular)
    return "depends on degrees, and this graph's degrees or weights are unequal";
  if (node.op == Op::list) return "has a parameter with a number for each agent";
  if (node.op == Op::compress)
    return numbers_.compressor && !numbers_.compressor->lossless() ? "compresses" : "";
  if (!any_argument(node, varies_)) return "";
  switch (node.op) {
    case Op::add:
    case Op::subtract:
    case Op::gradient:
    case Op::mix:
      return "";
    case Op::multiply:
      return varies_[a] && varies_[b] ? "multiplies two values that depend on the state" : "";
    case Op::divide:
      return varies_[b] ? "divides by a value that depends on the state" : "";
    default:
      return "applies a function to a value that depends on the state";
  }
}

std::size_t Modes::states_of(const LinearFlow& linear) {
  std::size_t states = 0;
  for (std::size_t index = 0; index < linear.flow_.variables.size(); ++index) {
    states += variable_varies(linear.flow_, linear.varies_, index) ? 1 : 0;
  }
  return states;
}

std::size_t Modes::samples_of(const LinearFlow& linear) {
  return std::max(linear.flow_.samples, 1);
}

Modes::Modes(const LinearFlow& linear, double curvature, const std::vector<Mode>& modes,
             std::size_t columns)
    : linear_(linear),
      flow_(linear.flow_),
      curvature_(curvature),
      width_(round_up(modes.size(), pack_size)),
      columns_(columns),
      gap_(columns * width_),
      center_(gap_),
      one_(gap_),
      noise_(width_),
      lifted_(gap_),
      states_(states_of(linear), gap_),
      next_states_(states_),
      buffer_of_node_(flow_.nodes.size()),
      values_(linear.numbers_.constants) {
  for (std::size_t index = 0; index < modes.size(); ++index) {
    for (std::size_t i = index; i < gap_.size(); i += width_) gap_[i] = modes[index].gap;
    states_[0][index] = modes[index].x;
    center_[index] = modes[index].center;
    one_[index] = modes[index].one;
    noise_[index] = modes[index].noise;
  }
  for (std::size_t index = 0, states = 0; index < flow_.variables.size(); ++index) {
    const bool varies = variable_varies(flow_, linear.varies_, index);
    place_of_variable_.push_back(varies ? states++ : coefficients_.size());
    if (!varies) coefficients_.push_back(0);
  }

  // A buffer serves again once its value has no more readers, in either block.
  std::vector<Id> last_reader(flow_.nodes.size(), no_node);
  std::vector<Id> used;
  std::ranges::set_union(flow_.start, flow_.iteration, std::back_inserter(used));
  for (const Id id : used) {
    for (const Id argument : flow_[id].arguments) {
      if (argument != no_node) last_reader[argument] = id;
    }
  }
  for (const Variable& variable : flow_.variables)
    last_reader[variable.after_start] = last_reader[variable.after_step] = no_node;
  const auto has_buffer = [&](Id id) {
    return id != no_node && linear.varies_[id] && flow_[id].op != Op::variable;
  };
  std::vector<std::size_t> unused;
  for (const Id id : used) {
    if (!has_buffer(id)) continue;
    for (const Id argument : flow_[id].arguments) {
      if (!has_buffer(argument) || last_reader[argument] != id) continue;
      last_reader[argument] = no_node;
      unused.push_back(buffer_of_node_[argument]);
    }
    if (unused.empty()) {
      unused.push_back(buffers_.size());
      buffers_.emplace_back(gap_.size());
    }
    buffer_of_node_[id] = unused.back();
    unused.pop_back();
  }
}

void Modes::run(const std::vector<Id>& block, Id Variable::*result, double alpha, double k) {
  for (const Id id : block) {
    const Node& node = flow_[id];
    if (!linear_.varies_[id]) {
      values_[id] = coefficient(id, alpha, k);
    } else if (node.op != Op::variable) {
      compute(node, view(buffers_[buffer_of_node_[id]]));
    }
  }
  for (std::size_t index = 0; index < flow_.variables.size(); ++index) {
    const Id value = flow_.variables[index].*result;
    if (variable_varies(flow_, linear_.varies_, index)) {
      view(next_states_[place_of_variable_[index]]) = operand(value);
    } else {
      coefficients_[place_of_variable_[index]] = values_[value];
    }
  }
  states_.swap(next_states_);
}

double Modes::coefficient(Id id, double alpha, double k) const {
  const Node& node = flow_[id];
  const auto [a, b] = node.arguments;
  if (node.constant) return values_[id];
  switch (node.op) {
    case Op::alpha:
      return alpha;
    case Op::iteration:
      return k;
    case Op::degree:
    case Op::out_degree:
      return linear_.degree_;
    case Op::variable:
      return coefficients_[place_of_variable_[node.index]];
    case Op::sum:
      return linear_.dimension_ * values_[a];
    case Op::compress:
      return values_[a];
    case Op::mix:
      return (node.mixing() == Mixing::total ? linear_.degree_ : 1) * values_[a];
    default:
      return recurrence::apply(node.op, values_[a], b == no_node ? 0 : values_[b]);
  }
}

/// A coefficient that is used as a vector is a multiple of the vector of ones.
Vector Modes::operand(Id id) {
  if (!linear_.varies_[id]) return view(lifted_) = values_[id] * view(one_);
  const Node& node = flow_[id];
  return view(node.op == Op::variable ? states_[place_of_variable_[node.index]]
                                      : buffers_[buffer_of_node_[id]]);
}

void Modes::compute(const Node& node, Vector out) {
  const auto [a, b] = node.arguments;
  if (node.op == Op::add) {
    out = operand(a) + operand(b);
  } else if (node.op == Op::subtract) {
    out = operand(a) - operand(b);
  } else if (node.op == Op::multiply) {
    out = linear_.varies_[a] ? values_[b] * operand(a) : values_[a] * operand(b);
  } else if (node.op == Op::divide) {
    out = operand(a) / values_[b];
  } else if (node.op == Op::gradient) {
    out = curvature_ * (operand(a) - view(center_));
    const std::size_t column =
        columns_ - 1 - static_cast<std::size_t>(node.index) % samples_of(linear_) % columns_;
    view(out.target().data + column * width_, width_) += view(noise_);
  } else if (node.op == Op::mix) {
    // The adjacency matrix is A = degree - (I - W) / weight, and R = C = (I + A) / (degree + 1).
    const bool total = node.mixing() == Mixing::total;
    const double own = total ? linear_.degree_ : 1;
    const double scale =
        mixes_with_w(node.mixing()) ? 1 : 1 / (linear_.weight_ * (total ? 1 : linear_.degree_ + 1));
    const Vector sent = operand(a);
    out = own * sent - scale * view(gap_) * sent;
  } else {
    out = operand(a);
  }
}

}  // namespace edas
