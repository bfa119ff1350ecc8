#include "run/cluster/launch.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>

#include "base/support/threads.hpp"

namespace edas {
namespace {

std::optional<std::size_t> first_variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const auto count = count_in_environment(name)) return count;
  }
  return std::nullopt;
}

}  // namespace

std::size_t entry_of_node(std::string_view list, std::size_t node) {
  const auto number_at = [](std::string_view text) {
    std::size_t number = 1;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
  };
  std::size_t greatest = 1;
  while (!list.empty()) {
    const std::string_view item = list.substr(0, list.find(','));
    list.remove_prefix(std::min(item.size() + 1, list.size()));
    const std::size_t mark = item.find("(x");
    const std::size_t repeats = mark == item.npos ? 1 : number_at(item.substr(mark + 2));
    if (node < repeats) return number_at(item);
    node -= repeats;
    greatest = std::max(greatest, number_at(item));
  }
  return greatest;
}

// Open MPI's mpirun, then launchers that speak PMI or PMIx, such as MPICH's and Slurm's srun.
Launch detect_launch() {
  const auto rank = first_variable({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"});
  if (!rank) return {};
  const auto processes =
      first_variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"});
  // mpirun may itself have been started by srun, so its word comes first.
  auto here = first_variable({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"});
  const char* tasks = std::getenv("SLURM_STEP_TASKS_PER_NODE");
  const bool by_srun =
      !here && (tasks != nullptr || std::getenv("SLURM_STEP_NUM_TASKS") != nullptr);
  if (!here && tasks != nullptr)
    here = entry_of_node(tasks, count_in_environment("SLURM_NODEID").value_or(SIZE_MAX));
  // When the launcher does not say how many there are, only starting MPI can tell.
  return {true, *rank, processes.value_or(2), std::max<std::size_t>(here.value_or(1), 1), by_srun};
}

Cores count_cores() {
  Cores cores{available_cores(), available_cores(), cores_granted_by_slurm()};
#if defined(__linux__)
  cpu_set_t allowed;
  if (sched_getaffinity(getppid(), sizeof allowed, &allowed) == 0) {
    const std::size_t of_job = count_in_environment("SLURM_CPUS_ON_NODE").value_or(SIZE_MAX);
    cores.launcher =
        std::max(cores.own, cores_within_quota(std::min<std::size_t>(CPU_COUNT(&allowed), of_job)));
  }
#endif
  return cores;
}

ThreadChoice choose_threads(const Launch& launch, const Cores& cores,
                            std::optional<std::size_t> wanted) {
  if (!launch.launched) return {.threads = wanted.value_or(cores.own)};
  const std::size_t even = std::max<std::size_t>(cores.launcher / launch.processes_on_machine, 1);
  const std::size_t share = launch.by_srun ? cores.granted.value_or(std::min(cores.own, even))
                                           : std::min(even, cores.granted.value_or(even));
  ThreadChoice choice{.threads = wanted.value_or(std::min(cores.own, share))};
  if (cores.own < cores.launcher && cores.own < wanted.value_or(share)) {
    const bool by_slurm = launch.by_srun || cores.granted == cores.own;
    choice.warning = fmt::format(
        "the launcher has bound this process to {} of {} cores, too few for {} threads. {}",
        cores.own, cores.launcher, wanted.value_or(share),
        by_slurm ? fmt::format("Ask Slurm for them, with srun --cpus-per-task={}.",
                               wanted.value_or(share))
                 : "Start it with mpirun --bind-to none, or with one process for each core.");
  }
  return choice;
}

}  // namespace edas
