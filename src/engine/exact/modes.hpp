// With equal curvatures h and a symmetric W, a linear recurrence never couples two eigenvectors of
// W. Along each one, mixing is a multiplication, and the gradient is h (v - center) + noise.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/support/aligned.hpp"
#include "engine/actors/scenario.hpp"
#include "parts/algorithms/recurrence.hpp"

namespace edas {

/// An algorithm's flow, with each value known to be a coefficient (the same in all agents,
/// coordinates and trials) or else linear in the state and the gradients.
class LinearFlow {
 public:
  /// The scenario's algorithm must have a flow.
  explicit LinearFlow(const Scenario& scenario);

  /// Why it is not linear, as the end of a sentence about the algorithm; empty when it is.
  const std::string& obstacle() const { return obstacle_; }
  /// Two lines that point at the obstacle.
  std::string pointer() const { return point_at(flow_.text, place_); }

 private:
  friend class Modes;

  std::string obstacle_at(const recurrence::Node& node, bool regular) const;

  const recurrence::Flow& flow_;
  FlowNumbers numbers_;
  std::vector<bool> varies_;  ///< by node: it is no coefficient
  double dimension_;
  /// Of every agent and link, where they all agree.
  double degree_ = 0;
  double weight_ = 1;
  std::string obstacle_;
  recurrence::Place place_;
};

/// One eigenvector of W, and what drives the recurrence along it.
struct Mode {
  double gap = 0;  ///< 1 - lambda
  double x = 0;    ///< at the start
  double center = 0;
  double one = 0;    ///< the part of the vector of ones, and so of any constant term
  double noise = 0;  ///< its standard deviation
};

/// Runs a linear flow along many modes at once, on several columns each. Column 0 is driven by the
/// mode. The others carry only what is put into them: by the caller, or by the noise, which enters
/// the last ones, a column for each sample.
class Modes {
 public:
  Modes(const LinearFlow& linear, double curvature, const std::vector<Mode>& modes,
        std::size_t columns);

  /// The variables that are not coefficients. The first is x.
  static std::size_t states_of(const LinearFlow& linear);
  static std::size_t samples_of(const LinearFlow& linear);

  void start(double alpha) { run(flow_.start, &recurrence::Variable::after_start, alpha, 0); }
  void iterate(double alpha, double k) {
    run(flow_.iteration, &recurrence::Variable::after_step, alpha, k);
  }

  /// A number for each mode, padded with zeros.
  Vector column(std::size_t state, std::size_t index) {
    return view(states_[state].data() + index * width_, width_);
  }
  /// The variables that are coefficients.
  const std::vector<double>& coefficients() const { return coefficients_; }

 private:
  using Numbers = AlignedVector<double>;

  static Vector view(double* data, std::size_t size) { return Vector({data, size, nullptr}); }
  static Vector view(Numbers& numbers) { return view(numbers.data(), numbers.size()); }

  void run(const std::vector<recurrence::Id>& block, recurrence::Id recurrence::Variable::*result,
           double alpha, double k);
  double coefficient(recurrence::Id id, double alpha, double k) const;
  void compute(const recurrence::Node& node, Vector out);
  Vector operand(recurrence::Id id);

  const LinearFlow& linear_;
  const recurrence::Flow& flow_;
  double curvature_;
  std::size_t width_;
  std::size_t columns_;
  Numbers gap_, center_, one_, noise_, lifted_;
  std::vector<Numbers> states_, next_states_, buffers_;
  std::vector<double> coefficients_;
  std::vector<std::size_t> place_of_variable_;  ///< in states_ or coefficients_
  std::vector<std::size_t> buffer_of_node_;
  std::vector<double> values_;  ///< of the nodes that are coefficients
};

}  // namespace edas
