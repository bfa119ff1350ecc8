// Gradient tracking, from y = g:  x+ = A(x - alpha y),   y+ = B y + g+ - g.
//
// DSGT (Pu and Nedic) has A = B = W. Push-Pull (Pu, Shi, Xu and Nedic) has the row-stochastic R for
// A and the column-stochastic C for B.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class GradientTracking : public Algorithm {
  enum State { tracker, last_gradient };
  enum Message { stepped, y };

  void send(Agent& agent) const override {
    // Both states start at 0, so the first y is g.
    agent.message(y) =
        agent.state(tracker) + agent.state(last_gradient).change_to(agent.gradient());
    agent.message(stepped) = agent.x() - agent.alpha() * agent.message(y);
  }

  void receive(Agent& agent) const override {
    agent.mix(stepped, agent.x());
    agent.mix(y, agent.state(tracker));
  }
};

}  // namespace

AlgorithmEntry builtin::dsgt() {
  return entry<GradientTracking>(
      {.name = "dsgt",
       .description = "Stochastic gradient tracking",
       .state_vectors = 2,
       .message = {{Mixing::average}, {Mixing::average}},
       .receive_sets_x = true,
       .assumes = {Assumption::fresh_messages}},
      {.source = "Pu, Nedic",
       .other_words = "gradient_tracking tracking gt gt_dsgd",
       .recurrence = {.start = {"y = 0", "last_g = 0"},
                      .step = {"g = grad(x)", "y += g - last_g", "last_g = g", "x = W(x - alpha*y)",
                               "y = W(y)"}},
       .theory_exponent = 3});
}

AlgorithmEntry builtin::push_pull() {
  return entry<GradientTracking>(
      {.name = "push_pull",
       .description = "Gradient tracking for directed graphs",
       .state_vectors = 2,
       .message = {{Mixing::pull}, {Mixing::push}},
       .receive_sets_x = true},
      {.source = "Pu, Shi, Xu, Nedic",
       .other_words = "ab s_ab",
       .recurrence = {.start = {"y = 0", "last_g = 0"},
                      .step = {"g = grad(x)", "y += g - last_g", "last_g = g", "x = R(x - alpha*y)",
                               "y = C(y)"}}});
}

}  // namespace edas
