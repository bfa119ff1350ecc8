// DGD (Nedic and Ozdaglar), or D-PSGD (Lian et al.):  x+ = W x - alpha g.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Dgd : public Algorithm {
  enum State { step };
  enum Message { iterate };

  void send(Agent& agent) const override {
    agent.state(step) = agent.alpha() * agent.gradient();
    agent.message(iterate) = agent.x();
  }

  void receive(Agent& agent) const override {
    agent.x() = agent.mixed(iterate) - agent.state(step);
  }
};

}  // namespace

AlgorithmEntry builtin::dgd() {
  return entry<Dgd>(
      {.name = "dgd",
       .description = "Decentralised gradient descent: mix, and step from the old point",
       .aliases = {"dpsgd"},
       .state_vectors = 1,
       .message = {{Mixing::average}},
       .receive_sets_x = true},
      {.other_words = "cta combine_then_adapt distributed_gradient_descent",
       .recurrence = {.step = {"x = W(x) - alpha*grad(x)"}}});
}

}  // namespace edas
