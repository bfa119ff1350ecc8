// DSMT (Huang, Pu and Nedic): momentum tracking with Chebyshev-accelerated mixing
//   A(v, l) = ((1 + eta) W v - eta l, v),   eta = 1 / (1 + sqrt(1 - lambda_2^2)),   beta =
//   sqrt(eta).
//
//   (x+, xl+) = A(x - alpha y, xl - alpha y)                       first exchange
//   z+ = beta z + (1 - beta) g+
//   (y+, yl+) = A(y + z+ - z, yl + z+ - z)                         second exchange
//
// from xl = x and y = yl = z = (1 - beta) g.

#include <cmath>

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Dsmt : public Algorithm {
 public:
  explicit Dsmt(const AlgorithmSetting& setting)
      : eta_(1 / (1 + std::sqrt(1 - std::pow(setting.lambda_2.value_or(0), 2)))),
        beta_(std::sqrt(eta_)) {}

 private:
  enum State { xl, y, yl, z };
  /// Each is also the number of its exchange.
  enum Message { iterate, tracker };

  void start(Agent& agent) const override {
    agent.state(xl) = agent.x();
    agent.state(z) = (1 - beta_) * agent.gradient();
    agent.state(y) = agent.state(z);
    agent.state(yl) = agent.state(z);
  }

  void send(Agent& agent) const override {
    Vector change = agent.temporary();
    if (agent.exchange() == iterate) {
      change = agent.alpha() * agent.state(y);
      agent.message(iterate) = agent.x() - change;
      agent.state(xl) -= change;
    } else {
      change = (1 - beta_) * (agent.gradient() - agent.state(z));
      agent.state(z) += change;
      agent.message(tracker) = agent.state(y) + change;
      agent.state(yl) += change;
    }
  }

  void receive(Agent& agent) const override {
    const int part = agent.exchange();
    Vector value = part == iterate ? agent.x() : agent.state(y);
    Vector lagged = agent.state(part == iterate ? xl : yl);
    const Vector average = agent.mixed(part);
    value = average + eta_ * (average - lagged);
    lagged = agent.message(part);
  }

  double eta_;
  double beta_;
};

}  // namespace

AlgorithmEntry builtin::dsmt() {
  return entry<Dsmt>(
      {.name = "dsmt",
       .description = "Momentum tracking, two rounds an iteration",
       .state_vectors = 4,
       .message = {{.exchange = 0}, {.exchange = 1}},
       .needs_spectrum = true,
       .assumes = {Assumption::fresh_messages}},
      {.source = "Huang, Pu, Nedic",
       .other_words = "momentum_tracking",
       .recurrence = {.start = {"eta = 1/(1 + sqrt(1 - lambda_2^2))", "beta = sqrt(eta)",
                                "lagged_x = x", "z = (1 - beta)*grad(x)", "y = z", "lagged_y = z"},
                      .step = {"v = x - alpha*y", "x = W(v) + eta*(W(v) - (lagged_x - alpha*y))",
                               "lagged_x = v", "change = (1 - beta)*(grad(x) - z)", "z += change",
                               "v = y + change", "y = W(v) + eta*(W(v) - (lagged_y + change))",
                               "lagged_y = v"}},
       .beyond_recurrence = "Its new x is measured a round sooner, after the first exchange.",
       .moves_in_first_exchange = true});
}

}  // namespace edas
