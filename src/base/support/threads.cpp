#include "base/support/threads.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <vector>

#include "base/support/control_groups.hpp"
#include "base/support/memory.hpp"
#include "edas/error.hpp"

namespace edas {

namespace {

constexpr std::size_t stack_bytes = 4 << 20;  // oneTBB's choice
/// The allocator reserves this for each thread, without using it.
constexpr std::size_t heap_bytes = 64 << 20;

std::size_t visible_cores() { return static_cast<std::size_t>(tbb::info::default_concurrency()); }

/// oneTBB aborts when it cannot start a thread, so they are tried first.
std::size_t count_startable_threads(std::size_t wanted) {
  std::mutex gate;
  std::vector<std::jthread> started;
  started.reserve(wanted);
  const std::lock_guard closed(gate);
  try {
    while (started.size() < wanted) started.emplace_back([&] { const std::lock_guard pass(gate); });
  } catch (const std::system_error&) {
    return started.size();
  }
  return wanted;
}

}  // namespace

std::size_t cores_within_quota(std::size_t cores) {
  static const double quota = std::ceil(read_group_limits().cores);
  return static_cast<std::size_t>(std::min(static_cast<double>(cores), quota));
}

std::optional<std::size_t> count_in_environment(const char* name) {
  const char* text = std::getenv(name);
  std::size_t count = 0;
  if (text == nullptr || std::from_chars(text, text + std::strlen(text), count).ec != std::errc())
    return std::nullopt;
  return count;
}

std::optional<std::size_t> cores_granted_by_slurm() {
  const std::optional<std::size_t> cores = count_in_environment("SLURM_CPUS_PER_TASK");
  return cores > 0U ? cores : std::nullopt;
}

std::size_t available_cores() {
  return cores_within_quota(
      std::min(visible_cores(), cores_granted_by_slurm().value_or(most_threads)));
}

double address_space_of_threads(std::size_t threads) {
  return static_cast<double>(threads * (stack_bytes + heap_bytes));
}

ThreadChoice threads_within_limits(std::size_t wanted) {
  constexpr double share_for_threads = 0.5;
  constexpr std::size_t spare_threads =
      2;  // for the pool itself, and for whatever starts meanwhile
  const double fitting = share_for_threads * address_space_limit() / address_space_of_threads(1);
  const auto addressable =
      static_cast<std::size_t>(std::clamp(fitting, 1.0, static_cast<double>(wanted)));
  const std::size_t started = count_startable_threads(addressable + spare_threads);
  const std::size_t threads = std::max(started, spare_threads + 1) - spare_threads;
  if (threads == wanted) return {.threads = wanted};
  return {
      threads,
      fmt::format("the run uses {} of the {} threads, as the limit on {} allows no more. The "
                  "results are the same.",
                  threads, wanted,
                  threads < addressable ? "processes (ulimit -u)" : "address space (ulimit -v)")};
}

ThreadChoice threads_for_request(std::size_t wanted) {
  if (wanted > most_threads) {
    throw InputError(fmt::format("threads: {} is too many. Use at most {}, or 0 for every core.",
                                 wanted, most_threads));
  }
  return threads_within_limits(wanted > 0 ? wanted : available_cores());
}

void with_threads(std::size_t threads, const std::function<void()>& action) {
  // The process-wide limit is only ever raised, so a host program's own tasks are not held back.
  std::optional<tbb::global_control> limit;
  if (threads > visible_cores()) {
    limit.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(static_cast<int>(threads)).execute(action);
}

void run_side_by_side(std::size_t copies, const std::function<void()>& action) {
  tbb::task_group group;
  for (std::size_t copy = 1; copy < copies; ++copy) group.run(action);
  group.run_and_wait(action);
}

void run_isolated(const std::function<void()>& action) { tbb::this_task_arena::isolate(action); }

}  // namespace edas
