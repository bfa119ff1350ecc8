// Recurrences as JSON: a user's entry of `algorithms`, and each file in recurrences/.
#pragma once

#include <vector>

#include "parts/algorithms/catalogue.hpp"

namespace edas {

/// In a built-in method's file, it holds what only the catalogue needs.
constexpr const char* built_in_key = "built_in";

/// The type "recurrence".
AlgorithmEntry users_recurrence();

/// One for each file in recurrences/, by name.
std::vector<AlgorithmEntry> built_in_recurrences();

/// Takes the description, the source, the assumptions and the statements from checked keys.
void read_recurrence(const config::Value& keys, AlgorithmEntry& entry);

/// The reverse, for an entry that has a flow: a user's entry that runs the same.
config::Value recurrence_keys(const AlgorithmEntry& entry);

}  // namespace edas
