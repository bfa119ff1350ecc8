// DSGD with momentum.
#include "parts/algorithms/builtin.hpp"

namespace edas {

AlgorithmEntry builtin::dsgd_momentum() {
  return from_recurrence(
      {.name = "dsgd_momentum",
       .description = "DSGD with heavy-ball momentum in each agent",
       .options = {momentum_option(0.9)}},
      {.other_words = "dsgdm dmsgd heavy_ball",
       .recurrence = {.start = {"m = 0"},
                      .step = {"m = momentum*m + grad(x)", "x = W(x - alpha*m)"}}});
}

// The momentum follows the mixed iterates, and so points the way of all agents together.
AlgorithmEntry builtin::qg_momentum() {
  return from_recurrence(
      {.name = "qg_momentum",
       .description = "Quasi-global momentum (Lin, Karimireddy, Stich, Jaggi)",
       .options = {momentum_option(0.9)}},
      {.other_words = "qg_dsgdm quasi_global",
       .recurrence = {.start = {"m = 0"},
                      .step = {"next = W(x - alpha*(grad(x) + momentum*m))",
                               "m = momentum*m + (1 - momentum)*(x - next)/alpha", "x = next"}}});
}

}  // namespace edas
