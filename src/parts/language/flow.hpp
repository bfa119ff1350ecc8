// A recurrence as a graph of values, each computed once from earlier ones. Names and the order of
// statements are gone, the local steps are written out, and whatever cannot reach x is left out.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "edas/algorithm.hpp"
#include "parts/language/recurrence.hpp"

namespace edas::recurrence {

enum class Op {
  // Without arguments.
  number,
  setting,
  alpha,
  iteration,
  degree,
  out_degree,
  list,  ///< the agent's own entry in a parameter
  variable,
  // Coordinate by coordinate.
  add,
  subtract,
  multiply,
  divide,
  min,
  max,
  power,
  sqrt,
  abs,
  sign,
  exp,
  log,
  // On whole vectors.
  sum,
  gradient,
  compress,
  mix,
};

/// The numbers that are known only once the graph and the problem are built.
enum class Setting { n, lambda_2, lambda_n, mu, smoothness, staleness, quality, l1 };
/// The last is no name that a statement can spell, and only `prox` uses it.
constexpr std::array<std::string_view, 8> setting_names{"n", "lambda_2",  "lambda_n", "mu",
                                                        "L", "staleness", "quality",  "problem.l1"};
using Settings = std::array<std::optional<double>, setting_names.size()>;

/// An index in Flow::nodes.
using Id = int;
constexpr Id no_node = -1;

struct Node {
  Op op = Op::number;
  std::array<Id, 2> arguments{no_node, no_node};
  double number = 0;
  /// Which setting, parameter or variable; the sample of a gradient; which call of compress; a
  /// mix's Mixing.
  int index = 0;
  Place place{};

  // What follows from the arguments.
  int mixings = 0;         ///< the most that lead to it in a row
  bool constant = false;   ///< the same in all agents and iterations
  bool stateless = false;  ///< it needs no variable, sample or message

  Mixing mixing() const { return static_cast<Mixing>(index); }
};

/// What lasts between iterations.
struct Variable {
  Id after_start = no_node;
  Id after_step = no_node;
};

struct Flow {
  Recurrence text{};
  std::vector<Node> nodes{};
  /// The nodes that `start` needs, and those that an iteration needs, in increasing order.
  std::vector<Id> start{};
  std::vector<Id> iteration{};
  std::vector<Variable> variables{};  ///< x comes first
  /// Iteration k takes the samples k * samples + Node::index.
  int samples = 0;
  std::vector<std::string> warnings{};

  const Node& operator[](Id id) const { return nodes[static_cast<std::size_t>(id)]; }

  /// The first node in use for which `wanted` holds, or null.
  template <class Predicate>
  const Node* find(Predicate wanted) const {
    for (const std::vector<Id>* block : {&start, &iteration}) {
      for (const Id id : *block) {
        if (wanted((*this)[id])) return &(*this)[id];
      }
    }
    return nullptr;
  }
  bool uses(Setting setting) const;
  bool compresses() const;
  /// Whether two gradients of an iteration share a sample, and a mixing lies between them.
  bool uses_a_sample_across_mixing() const;

  /// By node, whether `holds(node, flags)` does. A variable has the flag if either of its
  /// assignments has, and x always has.
  std::vector<bool> spread_from_x(
      const std::function<bool(const Node&, const std::vector<bool>&)>& holds) const;
};

/// Throws Fault.
Flow read_flow(const Recurrence& text);

/// Fills in `start` and `iteration`, and drops the variables that x does not depend on.
void prune(Flow& flow);

/// An operation that works coordinate by coordinate.
double apply(Op op, double a, double b);

/// By node, the values of those that are constant. Throws Fault for one that is unknown or not
/// finite.
std::vector<double> constants_of(const Flow& flow, const Settings& settings);

/// Whether any of the node's arguments has its flag set.
bool any_argument(const Node& node, const std::vector<bool>& flags);

}  // namespace edas::recurrence
