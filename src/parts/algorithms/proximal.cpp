// Exact methods with a proximal step. Their first iteration differs from the rest, and min(k, 1)
// tells it apart.
#include "parts/algorithms/builtin.hpp"

namespace edas {

AlgorithmEntry builtin::nids() {
  return from_recurrence(
      {.name = "nids",
       .description = "Exact diffusion whose first step is not mixed (Li, Shi, Yan)",
       .assumes = {Assumption::fresh_messages, Assumption::fixed_graph}},
      {.recurrence = {.start = {"z = x", "psi = x"},
                      .step = {"next = x - alpha*grad(x)", "v = x + (next - psi)",
                               "z += v - x + min(k, 1)*(W(v) - v)/2", "x = prox(z, alpha)",
                               "psi = next"}},
       .corrected_in = "0.3.0"});
}

AlgorithmEntry builtin::pg_extra() {
  return from_recurrence(
      {.name = "pg_extra",
       .description = "EXTRA with a proximal step (Shi, Ling, Wu, Yin)",
       .assumes = {Assumption::fresh_messages, Assumption::fixed_graph}},
      {.recurrence = {.start = {"z = x", "last_x = x", "last_step = 0"},
                      .step = {"step = alpha*grad(x)", "v = 2*x - last_x",
                               "z += v - x + (1 - min(k, 1)/2)*(W(v) - v) - (step - last_step)",
                               "last_x = x", "last_step = step", "x = prox(z, alpha)"}}});
}

}  // namespace edas
