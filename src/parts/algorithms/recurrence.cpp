#include "parts/algorithms/recurrence.hpp"

#include <algorithm>

#include "base/schema/declare.hpp"
#include "parts/algorithms/builtin.hpp"
#include "parts/algorithms/scheduled.hpp"

namespace edas {
namespace {

bool is_compressor_option(std::string_view name) {
  static const std::vector<Option> options = Compressor::options();
  return std::ranges::count(options, name, &Option::name) > 0;
}

/// The other numbers become parameters. One that is given replaces the statement in `start` that
/// stands for its default.
Recurrence with_options(Recurrence text, const Options& options) {
  for (const auto& option : options.values) {
    const std::string& name = option.first;
    if (name == "local_steps") {
      text.local_steps = static_cast<int>(options.number(name));
    } else if (!is_compressor_option(name) && std::holds_alternative<double>(option.second)) {
      text.parameters.emplace_back(name, options.number(name));
      std::erase_if(text.start,
                    [&](const std::string& line) { return line.starts_with(name + " = "); });
    }
  }
  return text;
}

}  // namespace

FlowNumbers::FlowNumbers(const recurrence::Flow& flow, const AlgorithmSetting& setting) {
  if (flow.compresses()) compressor.emplace(setting.options, setting.dimension);
  constants = recurrence::constants_of(
      flow, {static_cast<double>(setting.agents), setting.lambda_2, setting.lambda_n, setting.mu,
             setting.smoothness, setting.staleness, compressor ? compressor->quality() : 1,
             flow.text.l1});
}

bool AlgorithmEntry::reads_stepsize() const {
  const auto is_alpha = [](const recurrence::Node& node) {
    return node.op == recurrence::Op::alpha;
  };
  return !flow || flow->find(is_alpha) != nullptr;
}

AlgorithmEntry configure_algorithm(AlgorithmEntry entry, const Options& options,
                                   const Recurrence* written, double l1) {
  using namespace recurrence;
  Recurrence text = written != nullptr ? *written : with_options(entry.traits.recurrence, options);
  if (text.step.empty()) return entry;
  text.l1 = l1;
  Flow flow = read_flow(text);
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
  Options defaults;
  for (const Option& option : entry.options) {
    if (option.default_value) defaults.values[option.name] = *option.default_value;
  }
  return configure_algorithm(entry, defaults);
}

AlgorithmEntry builtin::from_recurrence(AlgorithmInfo info, AlgorithmTraits traits) {
  traits.runs_recurrence = [](const Options&) { return true; };
  return {std::move(info), std::move(traits)};
}

Option builtin::local_steps_option(double fallback) {
  return {.name = "local_steps",
          .description = "Gradient steps between two mixings",
          .default_value = fallback,
          .min = 1,
          .max = recurrence::most_local_steps,
          .integer = true};
}

Option builtin::momentum_option(double fallback) {
  return {.name = "momentum",
          .description = "The share of the momentum that the next iteration keeps",
          .default_value = fallback,
          .min = 0,
          .max = 1};
}

AlgorithmEntry builtin::written_recurrence() {
  using namespace config::declare;
  const auto statements = [](double least) {
    return list(text(), least, recurrence::most_statements);
  };
  config::Fields keys{
      optional("parameters", keyed_by_name(number()), "Numbers that the statements use by name.")
          .also_called("params constants"),
      optional("start", statements(0),
               "Statements that run once. What they assign lasts between iterations.")
          .also_called("init initial setup"),
      optional("local", statements(0),
               "Statements that run local_steps times in each iteration, before step."),
      required("step", statements(1), "Statements that run in each iteration.")
          .also_called("steps update recurrence"),
      optional("centralised", boolean(),
               "Whether it is one agent, whose gradient is the mean of all agents'.")
          .also_called("centralized")};
  // Without a default, so that a compressor that nothing uses can be pointed out.
  for (config::Field key : keys_of(Compressor::options())) {
    key.fallback = {};
    keys.push_back(std::move(key));
  }
  return from_recurrence({.name = "recurrence",
                          .description = "Your own method, written as statements",
                          .options = {local_steps_option(1)}},
                         {.other_words = "custom own user", .keys = std::move(keys)});
}

}  // namespace edas
