// Relatives of DSGT. In each, the trackers y keep the sum of the latest gradients.
#include "parts/algorithms/builtin.hpp"

namespace edas {

AlgorithmEntry builtin::diging() {
  return from_recurrence(
      {.name = "diging",
       .description = "Gradient tracking that steps after mixing (Nedic, Olshevsky, Shi)",
       .assumes = {Assumption::fresh_messages}},
      {.recurrence = {.start = {"g = grad(x)", "y = g"},
                      .step = {"x = W(x) - alpha*y", "next_g = grad(x)", "y = W(y) + next_g - g",
                               "g = next_g"}}});
}

AlgorithmEntry builtin::aug_dgm() {
  return from_recurrence(
      {.name = "aug_dgm",
       .description =
           "Gradient tracking that mixes last, two rounds an iteration (Xu, Zhu, Soh, Xie)",
       .assumes = {Assumption::fresh_messages}},
      {.other_words = "atc_gt atc_diging",
       .recurrence = {.start = {"g = grad(x)", "y = g"},
                      .step = {"x = W(x - alpha*y)", "next_g = grad(x)", "y = W(y + next_g - g)",
                               "g = next_g"}}});
}

AlgorithmEntry builtin::push_diging() {
  return from_recurrence(
      {.name = "push_diging",
       .description = "DIGing with push-sum, for directed graphs (Nedic, Olshevsky, Shi)",
       .assumes = {Assumption::short_outages}},
      {.recurrence = {.start = {"u = x", "w = 1", "g = grad(x)", "y = g"},
                      .step = {"u = C(u - alpha*y)", "w = C(w)", "x = u/w", "next_g = grad(x)",
                               "y = C(y) + next_g - g", "g = next_g"}}});
}

// The shares of z travel as a running sum S, so a later message makes up for a lost one.
AlgorithmEntry builtin::asy_sonata() {
  return from_recurrence(
      {.name = "asy_sonata",
       .description = "Gradient tracking that survives delay, loss and sleep (Tian, Sun, Scutari)",
       .assumes = {Assumption::short_outages}},
      {.other_words = "sonata",
       .recurrence = {.start = {"g = grad(x)", "z = g", "S = 0", "taken = 0"},
                      .step = {"x = R(x - alpha*z)", "next_g = grad(x)",
                               "z = (z + (neighbours(S) - taken) + next_g - g)/(out_degree + 1)",
                               "taken = neighbours(S)", "S += z", "g = next_g"}},
       .beyond_recurrence = "On a graph that changes, neighbours and out_degree count all the "
                            "links, present or not. Its authors send S as soon as it is updated. "
                            "Here it leaves with the next message, which can slow the method.",
       .sends_running_sums = true});
}

}  // namespace edas
