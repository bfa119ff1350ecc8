#pragma once

#include <vector>

#include "parts/problems/linear_model_facts.hpp"
#include "parts/problems/linear_model_hessian.hpp"

namespace edas {

/// The first and second derivative of a sample's loss in its prediction x'u.
struct LossSlopes {
  double first = 0;
  double second = 0;
};
LossSlopes loss_slopes(Loss loss, double prediction, double target);

/// The minimiser over the matrix's columns, by Newton's method. Throws InputError when there is no
/// unique one, or rounding hides it.
std::vector<double> find_optimum(const SampleMatrix& samples, Loss loss, double regularization,
                                 Hessian& hessian);

}  // namespace edas
