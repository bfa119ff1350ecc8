#pragma once

#include <vector>

#include "base/model/stepsize.hpp"
#include "engine/actors/record.hpp"
#include "engine/actors/scenario.hpp"
#include "parts/algorithms/catalogue.hpp"
#include "parts/graph/graph.hpp"
#include "parts/problems/quadratic_model.hpp"

namespace edas {

/// The exact method needs every eigenvector of W, which takes time in the cube of this.
constexpr std::size_t max_exact_agents = 2500;

/// Throws an InputError with the reason unless the case has exact curves. `quadratic` is null for
/// other problems. It is quick: it decomposes nothing.
void require_exact_method(const CaseSpec& spec, const Graph& graph, const QuadraticModel* quadratic,
                          bool ideal_network);

/// Likewise for one algorithm, with the statement that is not linear.
void require_linear(const Scenario& scenario, const std::string& label);

/// Expected curves without sampling, from the mean and covariance of each eigenvector of W.
class ExactCurves {
 public:
  /// `initial` is one number for every coordinate, or a whole vector.
  ExactCurves(const Graph& graph, const QuadraticModel& quadratic,
              const std::vector<double>& initial);

  /// While it is being made.
  static double bytes(double agents, double dimension);

  /// The expectations, as the record of a single trial. It may be called from several threads.
  BatchRecord record(const Scenario& scenario) const;

 private:
  double agents_;
  double links_;
  std::vector<double> optimum_{};
  std::vector<double> initial_error_{};
  /// These two are per agent, and norms over the coordinates.
  double noise_;
  std::vector<double> center_distance_{};  ///< from x*, along each eigenvector but the constant one
  std::vector<double> gap_{};              ///< 1 - lambda of those eigenvectors
  double curvature_;
};

}  // namespace edas
