#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "base/support/threads.hpp"

namespace edas {

/// What an MPI launcher's environment says of this process, read without starting MPI.
struct Launch {
  bool launched = false;
  std::size_t rank = 0;
  std::size_t processes = 1;
  std::size_t processes_on_machine = 1;
  bool by_srun = false;
};

/// A node's entry in one of Slurm's lists, where "2(x3),1" stands for 2, 2, 2 and 1. It is the
/// greatest for a node that the list does not have.
std::size_t entry_of_node(std::string_view list, std::size_t node);

Launch detect_launch();

struct Cores {
  std::size_t own = 1;       ///< that this process may use
  std::size_t launcher = 1;  ///< that its parent may use, and so all the processes here together
  std::optional<std::size_t> granted{};  ///< to each process, by Slurm
};

Cores count_cores();

/// `wanted`, or else this process's share of the cores. It warns when the launcher's binding
/// starves the threads.
ThreadChoice choose_threads(const Launch& launch, const Cores& cores,
                            std::optional<std::size_t> wanted);

}  // namespace edas
