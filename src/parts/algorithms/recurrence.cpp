#include "parts/algorithms/recurrence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/schema/section.hpp"
#include "base/support/words.hpp"
#include "parts/algorithms/scheduled.hpp"
#include "parts/algorithms/written.hpp"

namespace edas {
namespace {

bool is_compressor_option(std::string_view name) {
  static const std::vector<Option> options = Compressor::options();
  return std::ranges::count(options, name, &Option::name) > 0;
}

/// A built-in method's keys replace the defaults in its recurrence. Returns whether a list or a
/// formula is among them, which can make it a method of another kind.
bool apply_keys(const config::Value& keys, Recurrence& text) {
  text.local_steps = config::number_or(keys["local_steps"], text.local_steps);
  bool is_reshaped = false;
  for (auto& [name, value] : text.parameters) {
    if (!keys.has(name)) continue;
    value = keys[name];
    is_reshaped |= !value.is_number();
  }
  return is_reshaped;
}

}  // namespace

FlowNumbers::FlowNumbers(const recurrence::Flow& flow, const AlgorithmSetting& setting) {
  if (flow.compresses()) compressor.emplace(setting.options, setting.dimension);
  constants = recurrence::constants_of(
      flow, {static_cast<double>(setting.agents), setting.lambda_2, setting.lambda_n, setting.mu,
             setting.smoothness, setting.staleness, compressor ? compressor->quality() : 1,
             flow.text.l1});
  for (const auto& [name, value] : flow.text.parameters) {
    lists.push_back(value.is_list() ? config::numbers_of(value) : std::vector<double>());
    if (!value.is_list() || lists.back().size() == setting.agents) continue;
    throw recurrence::Fault(
        "parameters." + name,
        fmt::format(
            "the list has {}, but the graph has {}. Give one for each agent, or one for all.",
            count_of(lists.back().size(), "number"), count_of(setting.agents, "agent")));
  }
}

bool AlgorithmEntry::reads_stepsize() const {
  const auto is_alpha = [](const recurrence::Node& node) {
    return node.op == recurrence::Op::alpha;
  };
  return !flow || flow->find(is_alpha) != nullptr;
}

AlgorithmEntry configure_algorithm(AlgorithmEntry entry, const config::Value& keys, double l1) {
  using namespace recurrence;
  if (entry.is_users_recurrence()) read_recurrence(keys, entry);
  // Each case holds its own entries, so these keep no second copy of what the flow has.
  Recurrence text = std::exchange(entry.traits.recurrence, {});
  if (!entry.is_users_recurrence()) entry.traits.is_users = apply_keys(keys, text);
  if (text.step.empty()) return entry;
  text.l1 = l1;
  Flow flow = read_flow(text);
  const Options options = config::options_of(keys);
  const auto for_compressor = [](const auto& option) { return is_compressor_option(option.first); };
  if (!flow.compresses() && std::ranges::any_of(options.values, for_compressor)) {
    flow.warnings.emplace_back(
        "has keys for a compressor, but nothing that reaches x is compressed.");
  }
  entry.program_bytes = static_cast<double>(flow.nodes.capacity() * sizeof(Node));
  entry.flow = std::make_shared<const Flow>(std::move(flow));
  if (!entry.traits.runs_recurrence(options)) return entry;

  const auto planned = std::make_shared<const Schedule>(schedule(*entry.flow));
  entry.program_bytes += planned->bytes();
  entry.temporaries = planned->temporaries();
  entry.state_vectors = planned->state_vectors;
  entry.message = planned->message;
  entry.receive_sets_x = planned->receive_sets_x;
  entry.needs_spectrum = entry.flow->uses(Setting::lambda_2) || entry.flow->uses(Setting::lambda_n);
  entry.centralised = text.centralised;
  entry.make = [flow = entry.flow, planned](const AlgorithmSetting& setting) {
    return make_scheduled(planned, flow->samples, FlowNumbers(*flow, setting));
  };
  return entry;
}

AlgorithmEntry configure_algorithm(const AlgorithmEntry& entry) {
  return configure_algorithm(entry, entry.default_keys());
}

}  // namespace edas
