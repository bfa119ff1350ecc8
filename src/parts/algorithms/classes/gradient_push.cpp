// Robust asynchronous gradient push (Spiridonoff, Olshevsky and Paschalidis), from u = x and w = 1.
//
// On waking, u -= (the stepsizes since the last waking) g(x). The agent keeps one share of (u, w),
// and sends the running sum of those shares, so that a later message makes up for a lost one. It
// adds whatever its neighbours' sums have grown by, and x = u / w.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class GradientPush : public Algorithm {
  /// u and w are also the parts of the message.
  enum State { u, w, sent_u, sent_w, taken_u, taken_w, owed_step };

  void start(Agent& agent) const override {
    agent.state(u) = agent.x();
    agent.state(w) = 1;
  }

  void send_asleep(Agent& agent) const override { agent.state(owed_step) += agent.alpha(); }

  void send(Agent& agent) const override {
    agent.state(u) -= (agent.state(owed_step) + agent.elapsed() * agent.alpha()) * agent.gradient();
    agent.state(owed_step) = 0;
    const Vector share = agent.push_share();
    for (const int mass : {u, w}) {
      agent.state(mass) *= share;
      agent.state(sent_u + mass) += agent.state(mass);
      agent.message(mass) = agent.state(sent_u + mass);
    }
  }

  void receive(Agent& agent) const override {
    for (const int mass : {u, w}) {
      const Vector received = agent.mixed(mass);
      agent.state(mass) += received - agent.state(taken_u + mass);
      agent.state(taken_u + mass) = received;
    }
    agent.x() = agent.state(u) / agent.state(w);
  }
};

}  // namespace

AlgorithmEntry builtin::gradient_push() {
  return entry<GradientPush>(
      {.name = "gradient_push",
       .description = "Push-sum that survives delay and loss",
       .state_vectors = 7,
       .message = {{Mixing::total}, {.mixing = Mixing::total, .scalar = true}},
       .receive_sets_x = true,
       .assumes = {Assumption::short_outages}},
      {.source = "Spiridonoff, Olshevsky, Paschalidis",
       .other_words = "push_sum subgradient_push",
       .recurrence = {.start = {"u = x", "w = 1", "sent_u = 0", "sent_w = 0", "taken_u = 0",
                                "taken_w = 0"},
                      .step = {"share = 1/(out_degree + 1)", "u = share*(u - alpha*grad(x))",
                               "w = share*w", "sent_u += u", "sent_w += w",
                               "u += neighbours(sent_u) - taken_u",
                               "w += neighbours(sent_w) - taken_w", "taken_u = neighbours(sent_u)",
                               "taken_w = neighbours(sent_w)", "x = u/w"}},
       .beyond_recurrence =
           "An agent that wakes also takes the stepsizes of the rounds that it slept through. On a "
           "graph that changes, its sums and its share count all the links, present or not.",
       .sends_running_sums = true});
}

}  // namespace edas
