// Centralised SGD:  x+ = x - alpha (1/n) sum of g_i(x).

#include "parts/algorithms/classes/classes.hpp"

namespace edas {
namespace {

class Sgd : public Algorithm {
  void send(Agent& agent) const override { agent.x() -= agent.alpha() * agent.gradient(); }
  void receive(Agent& /*agent*/) const override {}
};

}  // namespace

AlgorithmEntry builtin::sgd() {
  return entry<Sgd>(
      {.name = "sgd",
       .description = "Centralised SGD on the mean of all agents' gradients",
       .options = {{.name = "momentum",
                    .description = "The share of the momentum that the next iteration keeps",
                    .default_value = 0,
                    .min = 0,
                    .max = 1}},
       .centralised = true},
      {.other_words = "centralized centralised central centralized_sgd "
                      "centralised_sgd csgd minibatch_sgd parallel_sgd all_reduce",
       .recurrence = {.start = {"m = 0"},
                      .step = {"m = momentum*m + grad(x)", "x -= alpha*m"},
                      .parameters = {{"momentum", 0}},
                      .centralised = true},
       .runs_recurrence =
           [](const Options& given) {
             return given.has("momentum") && given.number("momentum") > 0;
           },
       .baseline = true});
}

}  // namespace edas
