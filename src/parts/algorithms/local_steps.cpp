// Methods that take several gradient steps between two mixings.
#include "parts/algorithms/builtin.hpp"

namespace edas {

AlgorithmEntry builtin::local_dsgd() {
  return from_recurrence({.name = "local_dsgd",
                          .description = "DSGD with local steps (Koloskova et al.)",
                          .options = {local_steps_option(5)}},
                         {.other_words = "local_sgd fedavg dfedavg",
                          .recurrence = {.local = {"x -= alpha*grad(x)"}, .step = {"x = W(x)"}}});
}

// With one local step and a constant stepsize it is EDAS.
AlgorithmEntry builtin::led() {
  return from_recurrence(
      {.name = "led",
       .description = "Local exact diffusion (Alghunaim)",
       .options = {local_steps_option(5),
                   {.name = "beta",
                    .description = "Weight of the correction; by default 1 / local_steps",
                    .min = 0,
                    .max = 1}},
       .assumes = {Assumption::eigenvalues_above_minus_third, Assumption::fresh_messages,
                   Assumption::fixed_graph}},
      {.other_words = "local_exact_diffusion",
       .recurrence = {.start = {"beta = 1/local_steps", "c = 0"},
                      .local = {"x -= alpha*grad(x) + beta*c"},
                      .step = {"phi = x", "x = W(phi)", "c += phi - x"}}});
}

AlgorithmEntry builtin::k_gt() {
  return from_recurrence(
      {.name = "k_gt",
       .description = "Gradient tracking with local steps (Liu, Lin, Koloskova, Stich)",
       .options = {local_steps_option(5)},
       .assumes = {Assumption::fresh_messages}},
      {.other_words = "kgt scaffold",
       .recurrence = {.start = {"c = 0", "phi = x"},
                      .local = {"phi -= alpha*(grad(phi) + c)"},
                      .step = {"z = (x - phi)/(local_steps*alpha)", "c += W(z) - z", "x = W(phi)",
                               "phi = x"}}});
}

}  // namespace edas
