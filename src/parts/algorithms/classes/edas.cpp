// EDAS (Huang and Pu):  x+ = W(2x - x_prev - alpha g + alpha_prev g_prev).
//
// It needs one message a round, with psi = x - alpha g and psi_prev starting at x:
//   phi = x + psi - psi_prev,   x+ = W phi.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Edas : public Algorithm {
  enum State { psi };
  enum Message { phi };

  void start(Agent& agent) const override { agent.state(psi) = agent.x(); }

  void send(Agent& agent) const override {
    const Vector x = agent.x();
    agent.message(phi) = x + agent.state(psi).change_to(x - agent.alpha() * agent.gradient());
  }

  void receive(Agent& agent) const override { agent.mix(phi, agent.x()); }
};

}  // namespace

AlgorithmEntry builtin::edas() {
  return entry<Edas>({.name = "edas",
                      .description = "Exact diffusion with adaptive stepsizes",
                      .state_vectors = 1,
                      .message = {{Mixing::average}},
                      .receive_sets_x = true,
                      .assumes = {Assumption::eigenvalues_above_minus_third,
                                  Assumption::fresh_messages, Assumption::fixed_graph}},
                     {.source = "Huang, Pu",
                      .recurrence = {.start = {"psi = x"},
                                     .step = {"next = x - alpha*grad(x)", "x = W(x + (next - psi))",
                                              "psi = next"}},
                      .theory_exponent = 1,
                      .observed_exponent = 0.5,
                      .has_edas_theorem = true});
}

}  // namespace edas
