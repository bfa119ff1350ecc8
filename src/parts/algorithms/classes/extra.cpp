// EXTRA (Shi, Ling, Wu and Yin):
//   x+ = (I + W) x - ((I + W) / 2) x_prev - alpha g + alpha_prev g_prev.
//
// Summed over the rounds, with a correction c from 0:
//   x+ = W x - alpha g + c,   c+ = c + (W x - x) / 2.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Extra : public Algorithm {
  enum State { step, correction };
  enum Message { iterate };

  void send(Agent& agent) const override {
    agent.state(step) = agent.alpha() * agent.gradient();
    agent.message(iterate) = agent.x();
  }

  void receive(Agent& agent) const override {
    const Vector average = agent.mixed(iterate);
    agent.x() = average - agent.state(step) + agent.state(correction);
    agent.state(correction) += 0.5 * (average - agent.message(iterate));
  }
};

}  // namespace

AlgorithmEntry builtin::extra() {
  return entry<Extra>({.name = "extra",
                       .description = "The exact first-order algorithm",
                       .state_vectors = 2,
                       .message = {{Mixing::average}},
                       .receive_sets_x = true,
                       .assumes = {Assumption::fresh_messages, Assumption::fixed_graph}},
                      {.source = "Shi et al.",
                       .recurrence = {.start = {"c = 0"},
                                      .step = {"mixed = W(x)", "next = mixed - alpha*grad(x) + c",
                                               "c += (mixed - x)/2", "x = next"}}});
}

}  // namespace edas
