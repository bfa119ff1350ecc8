// Linearised ADMM (Ling, Shi, Wu and Ribeiro). Both of its updates need the sum of x_i - x_j over
// the neighbours, so one message an iteration serves. The agents start in agreement, where it is 0.
#include "parts/algorithms/builtin.hpp"

namespace edas {

AlgorithmEntry builtin::dlm() {
  return from_recurrence(
      {.name = "dlm",
       .description = "Decentralised linearised ADMM (Ling, Shi, Wu, Ribeiro)",
       .options = {{.name = "penalty",
                    .description = "The weight c of disagreement with a neighbour",
                    .default_value = 1,
                    .min = 0}},
       .assumes = {Assumption::symmetric_weights, Assumption::fresh_messages,
                   Assumption::fixed_graph}},
      {.other_words = "admm linearized_admm",
       .recurrence = {.start = {"dual = 0", "gap = 0"},
                      .step = {"x -= alpha*(grad(x) + dual + penalty*gap)",
                               "gap = degree*x - neighbours(x)", "dual += penalty*gap"}}});
}

}  // namespace edas
