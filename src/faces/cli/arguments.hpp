#pragma once

#include <optional>
#include <string>
#include <vector>

namespace edas {

struct Arguments {
  enum class Command { print, run, check, report, schema, list, show, init, fetch };
  Command command = Command::print;
  std::string text{};  ///< the help or version to print
  std::string name{};  ///< for show and init
  std::string file{};
  std::string folder{};
  std::string from{};  ///< for fetch
  std::vector<std::string> settings{};
  std::optional<std::size_t> threads{};
  std::optional<double> checkpoint_seconds{};
  bool resume = false;
  bool force = false;
  bool quiet = false;
  bool no_mpi = false;
  bool json = false;
};

/// Throws InputError.
Arguments parse_arguments(int argc, char** argv);

}  // namespace edas
