// DSGD, or diffusion (Pu, Olshevsky and Paschalidis):  x+ = W(x - alpha g).

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Dsgd : public Algorithm {
  enum Message { stepped };

  void send(Agent& agent) const override {
    agent.message(stepped) = agent.x() - agent.alpha() * agent.gradient();
  }

  void receive(Agent& agent) const override { agent.mix(stepped, agent.x()); }
};

}  // namespace

AlgorithmEntry builtin::dsgd() {
  return entry<Dsgd>({.name = "dsgd",
                      .description = "Decentralised SGD: step, then mix",
                      .aliases = {"diffusion"},
                      .message = {{Mixing::average}},
                      .receive_sets_x = true},
                     {.other_words = "atc adapt_then_combine decentralized_sgd gossip_sgd",
                      .recurrence = {.step = {"x = W(x - alpha*grad(x))"}},
                      .theory_exponent = 2});
}

}  // namespace edas
