// Exact diffusion (Yuan, Ying, Zhao and Sayed), also D2: EDAS with (I + W) / 2 for W.
//   psi = x - alpha g,   phi = x + psi - psi_prev,   x+ = (phi + W phi) / 2.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class ExactDiffusion : public Algorithm {
  enum State { psi };
  enum Message { phi };

  void start(Agent& agent) const override { agent.state(psi) = agent.x(); }

  void send(Agent& agent) const override {
    const Vector x = agent.x();
    agent.message(phi) = x + agent.state(psi).change_to(x - agent.alpha() * agent.gradient());
  }

  void receive(Agent& agent) const override {
    agent.x() = 0.5 * (agent.message(phi) + agent.mixed(phi));
  }
};

}  // namespace

AlgorithmEntry builtin::exact_diffusion() {
  return entry<ExactDiffusion>(
      {.name = "exact_diffusion",
       .description = "EDAS with (I + W) / 2 in place of W",
       .aliases = {"d2"},
       .state_vectors = 1,
       .message = {{Mixing::average}},
       .receive_sets_x = true,
       .assumes = {Assumption::fresh_messages, Assumption::fixed_graph}},
      {.other_words = "ed",
       .recurrence = {.start = {"psi = x"},
                      .step = {"next = x - alpha*grad(x)", "phi = x + (next - psi)",
                               "x = (phi + W(phi))/2", "psi = next"}}});
}

}  // namespace edas
