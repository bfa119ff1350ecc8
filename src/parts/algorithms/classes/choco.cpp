// CHOCO-SGD (Koloskova, Stich and Jaggi), from a public copy xp = 0:
//   h = x - alpha g,   xp+ = xp + Q(h - xp),   x+ = h + gamma (W - I) xp+.
//
// Only the compressed increment Q is sent, so (W - I) xp is kept as a running sum.

#include "parts/algorithms/classes/classes.hpp"
#include "parts/algorithms/compressor.hpp"

namespace edas {
namespace {

class Choco : public Algorithm {
 public:
  explicit Choco(const AlgorithmSetting& setting)
      : compressor_(setting.options, setting.dimension),
        gamma_(setting.options.has("gamma") ? setting.options.number("gamma")
                                            : compressor_.quality()) {}

 private:
  enum State { h, public_copy, pull };
  enum Message { increment };

  void send(Agent& agent) const override {
    agent.state(h) = agent.x() - agent.alpha() * agent.gradient();
    agent.message(increment) = agent.state(h) - agent.state(public_copy);
    if (!compressor_.lossless()) agent.for_each(agent.message(increment), std::cref(compressor_));
    agent.state(public_copy) += agent.message(increment);
  }

  void receive(Agent& agent) const override {
    agent.state(pull) += agent.mixed(increment) - agent.message(increment);
    agent.x() = agent.state(h) + gamma_ * agent.state(pull);
  }

  std::optional<double> message_bytes() const override { return compressor_.bytes(); }

  Compressor compressor_;
  double gamma_;
};

}  // namespace

AlgorithmEntry builtin::choco() {
  std::vector<Option> options = Compressor::options();
  options.push_back({.name = "gamma",
                     .description = "Consensus stepsize; by default the share of a vector's "
                                    "squared norm that the compressor is sure to keep",
                     .min = 0,
                     .max = 1});
  return entry<Choco>(
      {.name = "choco",
       .description = "SGD with compressed messages",
       .options = options,
       .state_vectors = 3,
       .message = {{Mixing::increments}},
       .receive_sets_x = true},
      {.source = "Koloskova, Stich, Jaggi",
       .other_words = "choco_sgd compressed",
       .recurrence = {.start = {"copy = 0", "pull = 0"},
                      .step = {"h = x - alpha*grad(x)", "q = compress(h - copy)", "copy += q",
                               "pull += W(q) - q", "x = h + gamma*pull"},
                      .parameters = {{"gamma", "quality"}}},
       .theory_exponent = 4});
}

}  // namespace edas
