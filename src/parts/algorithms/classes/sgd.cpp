// Centralised SGD:  x+ = x - alpha (1/n) sum of g_i(x).

#include "parts/algorithms/builtin.hpp"

namespace edas {
namespace {

class Sgd : public Algorithm {
  void send(Agent& agent) const override { agent.x() -= agent.alpha() * agent.gradient(); }
  void receive(Agent& /*agent*/) const override {}
};

}  // namespace

AlgorithmEntry builtin::sgd() {
  return entry<Sgd>({.name = "sgd",
                     .description = "Centralised SGD on the mean of all agents' gradients",
                     .options = {momentum_option(0)},
                     .centralised = true},
                    {.other_words = "centralized centralised central centralized_sgd "
                                    "centralised_sgd csgd minibatch_sgd parallel_sgd all_reduce",
                     .recurrence = {.start = {"m = 0"},
                                    .step = {"m = momentum*m + grad(x)", "x -= alpha*m"},
                                    .centralised = true},
                     .runs_recurrence =
                         [](const Options& given) {
                           return given.has("momentum") && given.number("momentum") > 0;
                         },
                     .baseline = true});
}

}  // namespace edas
