// Stochastic gradient push (Assran, Loizou, Ballas and Rabbat), from u = x and w = 1:
//   u+ = C(u - alpha g(x)),   w+ = C w,   x = u / w.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Sgp : public Algorithm {
  /// Each is both a state and a part of the message.
  enum Mass { u, w };

  void start(Agent& agent) const override {
    agent.state(u) = agent.x();
    agent.state(w) = 1;
  }

  void send(Agent& agent) const override {
    agent.message(u) = agent.state(u) - agent.alpha() * agent.gradient();
    agent.message(w) = agent.state(w);
  }

  void receive(Agent& agent) const override {
    agent.mix(u, agent.state(u));
    agent.mix(w, agent.state(w));
    agent.x() = agent.state(u) / agent.state(w);
  }
};

}  // namespace

AlgorithmEntry builtin::sgp() {
  return entry<Sgp>({.name = "sgp",
                     .description = "Stochastic gradient push",
                     .state_vectors = 2,
                     .message = {{Mixing::push}, {.mixing = Mixing::push, .scalar = true}},
                     .receive_sets_x = true,
                     .assumes = {Assumption::short_outages, Assumption::equal_pace}},
                    {.source = "Assran et al.",
                     .other_words = "push_sum stochastic_gradient_push",
                     .recurrence = {.start = {"u = x", "w = 1"},
                                    .step = {"u = C(u - alpha*grad(x))", "w = C(w)", "x = u/w"}}});
}

}  // namespace edas
