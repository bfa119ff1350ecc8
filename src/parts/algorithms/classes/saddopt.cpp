// S-ADDOPT (Qureshi, Xin, Kar and Khan), from u = x, w = 1 and y = g:
//   u+ = C u - alpha y,   w+ = C w,   x = u / w,   y+ = C y + g+ - g.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Saddopt : public Algorithm {
  /// The first three are also the parts of the message.
  enum State { u, w, y, last_gradient };

  void start(Agent& agent) const override {
    agent.state(u) = agent.x();
    agent.state(w) = 1;
  }

  void send(Agent& agent) const override {
    agent.message(u) = agent.state(u);
    agent.message(w) = agent.state(w);
    agent.message(y) = agent.state(y) + agent.state(last_gradient).change_to(agent.gradient());
  }

  void receive(Agent& agent) const override {
    agent.state(u) = agent.mixed(u) - agent.alpha() * agent.message(y);
    agent.mix(w, agent.state(w));
    agent.mix(y, agent.state(y));
    agent.x() = agent.state(u) / agent.state(w);
  }
};

}  // namespace

AlgorithmEntry builtin::saddopt() {
  return entry<Saddopt>(
      {.name = "saddopt",
       .description = "Push-sum with gradient tracking",
       .state_vectors = 4,
       .message = {{Mixing::push}, {.mixing = Mixing::push, .scalar = true}, {Mixing::push}},
       .receive_sets_x = true,
       .assumes = {Assumption::short_outages}},
      {.source = "Qureshi et al.",
       .other_words = "addopt",
       .recurrence = {.start = {"u = x", "w = 1", "y = 0", "last_g = 0"},
                      .step = {"g = grad(x)", "y += g - last_g", "last_g = g", "u = C(u) - alpha*y",
                               "w = C(w)", "y = C(y)", "x = u/w"}}});
}

}  // namespace edas
