// What `edas list`, `edas show` and `edas init` print. They throw InputError for an unknown name.
#pragma once

#include <string>

namespace edas {

/// Every entry of every table, and the shipped experiments, a line each.
std::string list_entries();

/// The entry with this name, and its options. As `json` it is ready to paste into an experiment.
std::string show_entry(const std::string& name, bool json);

/// A shipped experiment, with a comment above each key. An empty name is the quick start.
std::string starter_experiment(const std::string& name);

}  // namespace edas
