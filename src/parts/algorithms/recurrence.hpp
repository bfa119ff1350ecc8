// Algorithms that are written as recurrences.
#pragma once

#include "parts/algorithms/catalogue.hpp"
#include "parts/algorithms/compressor.hpp"
#include "parts/language/flow.hpp"

namespace edas {

/// The catalogue's entry as its checked keys make it: with its flow and, unless it is written in
/// C++, with the state, the message and the factory of its recurrence. Throws recurrence::Fault.
AlgorithmEntry configure_algorithm(AlgorithmEntry entry, const config::Value& keys, double l1 = 0);

/// The same with every option at its default.
AlgorithmEntry configure_algorithm(const AlgorithmEntry& entry);

/// What a flow needs of its setting.
struct FlowNumbers {
  /// Throws InputError or recurrence::Fault.
  FlowNumbers(const recurrence::Flow& flow, const AlgorithmSetting& setting);

  std::optional<Compressor> compressor{};
  std::vector<double> constants{};           ///< by node
  std::vector<std::vector<double>> lists{};  ///< by parameter: a number for each agent, or none
};

}  // namespace edas
