#include "parts/algorithms/catalogue.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/schema/declare.hpp"
#include "parts/algorithms/classes/classes.hpp"
#include "parts/algorithms/written.hpp"

namespace edas {
namespace {

void require(bool condition, const AlgorithmInfo& info, const std::string& rule) {
  if (!condition) throw std::invalid_argument("register_algorithm \"" + info.name + "\": " + rule);
}

std::vector<AlgorithmEntry> built_in_algorithms() {
  using namespace builtin;
  std::vector<AlgorithmEntry> entries{
      builtin::edas(),   sgd(),   dsgd(),  dsgt(), edas_robust(), gradient_push(), dgd(),
      exact_diffusion(), extra(), choco(), sgp(),  saddopt(),     push_pull(),     dsmt()};
  std::ranges::move(built_in_recurrences(), std::back_inserter(entries));
  entries.push_back(users_recurrence());
  return entries;
}

}  // namespace

Catalogue<AlgorithmEntry>& algorithm_catalogue() {
  static Catalogue<AlgorithmEntry> catalogue(built_in_algorithms());
  return catalogue;
}

config::Fields AlgorithmEntry::all_keys() const {
  config::Fields fields = traits.keys;
  std::ranges::move(config::declare::keys_of(options), std::back_inserter(fields));
  return fields;
}

config::Value AlgorithmEntry::default_keys() const {
  config::Value keys = config::Value::object();
  for (const config::Field& key : all_keys()) keys = keys.with(key.name, key.fallback);
  return keys;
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
