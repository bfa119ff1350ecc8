#include "parts/algorithms/catalogue.hpp"

#include <algorithm>
#include <stdexcept>

#include "parts/algorithms/builtin.hpp"

namespace edas {
namespace {

void require(bool condition, const AlgorithmInfo& info, const std::string& rule) {
  if (!condition) throw std::invalid_argument("register_algorithm \"" + info.name + "\": " + rule);
}

}  // namespace

Catalogue<AlgorithmEntry>& algorithm_catalogue() {
  static Catalogue<AlgorithmEntry> catalogue{
      builtin::edas(),          builtin::sgd(),
      builtin::dsgd(),          builtin::dsgt(),
      builtin::edas_robust(),   builtin::gradient_push(),
      builtin::dgd(),           builtin::exact_diffusion(),
      builtin::extra(),         builtin::choco(),
      builtin::sgp(),           builtin::saddopt(),
      builtin::push_pull(),     builtin::dsmt(),
      builtin::dsgd_momentum(), builtin::qg_momentum(),
      builtin::diging(),        builtin::aug_dgm(),
      builtin::push_diging(),   builtin::local_dsgd(),
      builtin::led(),           builtin::k_gt(),
      builtin::cedas(),         builtin::dlm(),
      builtin::nids(),          builtin::pg_extra(),
      builtin::asy_sonata(),    builtin::written_recurrence()};
  return catalogue;
}

bool mixes_with_w(Mixing mixing) {
  return mixing != Mixing::pull && mixing != Mixing::push && mixing != Mixing::total;
}

bool accepts_directed_graph(const AlgorithmInfo& info) {
  return std::ranges::none_of(info.message, mixes_with_w, &MessagePart::mixing);
}

void register_algorithm(AlgorithmInfo info, AlgorithmFactory factory) {
  for (const Option& option : info.options) {
    require(option.name != "type" && option.name != "label" && option.name != "stepsize", info,
            "every algorithm already has the key \"" + option.name + "\"");
  }
  for (const MessagePart& part : info.message) {
    require(part.exchange == 0 || part.exchange == 1, info, "an exchange is 0 or 1");
  }
  require(info.state_vectors >= 0, info, "state_vectors cannot be negative");
  require(!info.centralised || info.message.empty(), info, "a centralised method has no message");
  // Whoever replaces the baseline with another centralised method still wants transient times.
  const AlgorithmEntry* replaced = algorithm_catalogue().find(info.name);
  const bool baseline = info.centralised && replaced != nullptr && replaced->traits.baseline;
  algorithm_catalogue().add({std::move(info), {.baseline = baseline}, std::move(factory)},
                            "register_algorithm");
}

}  // namespace edas
