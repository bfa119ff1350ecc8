// EDAS for stale messages. It is this project's own, with numerical evidence and no proof.
//   phi = x - alpha g + gain * z,   S+ = S + phi,   x+ = W phi,   z = sum of w_ij (S_j - S_i).
//
// The sums S_i and S_j are compared as they were in the same round, so the flows along an edge stay
// opposite whatever is lost, and the corrections z go on summing to zero. S grows with time, while
// the agent sleeps or computes too. With gain 1 on an ideal network, z is the correction of EDAS.

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class EdasRobust : public Algorithm {
 public:
  explicit EdasRobust(const AlgorithmSetting& setting)
      : gain_(setting.options.has("gain")
                  ? setting.options.number("gain")
                  : 1 / ((1 + setting.staleness) * (1 + setting.staleness))) {}

 private:
  /// phi and sum are also the parts of the message.
  enum State { phi, sum, flow };

  void start(Agent& agent) const override { agent.state(phi) = agent.x(); }

  void send(Agent& agent) const override {
    const auto next = agent.x() - agent.alpha() * agent.gradient() + gain_ * agent.state(flow);
    agent.message(phi) = detail::stored_in(agent.state(phi), next);
    send_asleep(agent);
  }

  void send_asleep(Agent& agent) const override {
    const auto grown = agent.state(sum) + agent.elapsed() * agent.state(phi);
    agent.message(sum) = detail::stored_in(agent.state(sum), grown);
  }

  void receive(Agent& agent) const override {
    receive_asleep(agent);
    agent.mix(phi, agent.x());
  }

  void receive_asleep(Agent& agent) const override { agent.mix(sum, agent.state(flow)); }

  double gain_;
};

}  // namespace

AlgorithmEntry builtin::edas_robust() {
  return entry<EdasRobust>(
      {.name = "edas_robust",
       .description = "EDAS that stays exact on stale messages",
       .options = {{.name = "gain",
                    .description = "Weight of the correction; by default 1 / (1 + staleness)^2",
                    .min = 0,
                    .max = 1}},
       .state_vectors = 3,
       .message = {{Mixing::average}, {Mixing::flow}},
       .receive_sets_x = true,
       .assumes = {Assumption::eigenvalues_above_minus_third, Assumption::fixed_graph}},
      {.source = "this project's own; no proof",
       .recurrence = {.start = {"S = 0", "z = 0"},
                      .step = {"phi = x - alpha*grad(x) + gain*z", "S += phi", "x = W(phi)",
                               "z = W(S) - S"},
                      .parameters = {{"gain", "1/(1 + staleness)^2"}}},
       .beyond_recurrence =
           "Under the stale policy, S grows with time, also while the agent sleeps, and each "
           "neighbour's S is set against the agent's own of the same moment."});
}

}  // namespace edas
