#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

namespace edas {

constexpr std::size_t most_threads = 4096;

/// Empty unless the variable begins with a whole number.
std::optional<std::size_t> count_in_environment(const char* name);

/// For each task. Not every cluster binds a task to them, so they may be fewer than it can see.
std::optional<std::size_t> cores_granted_by_slurm();

/// The cores that this process may use.
std::size_t available_cores();

/// Fewer than `cores` when a container's CPU quota cannot keep so many busy.
std::size_t cores_within_quota(std::size_t cores);

/// What so many threads take of `ulimit -v` before they do any work.
double address_space_of_threads(std::size_t threads);

struct ThreadChoice {
  std::size_t threads = 1;
  std::string warning{};
};

/// `wanted`, unless this process may not start so many.
ThreadChoice threads_within_limits(std::size_t wanted);

/// The same for a program's request, where 0 is every core. Throws InputError for too many.
ThreadChoice threads_for_request(std::size_t wanted);

/// Calls `action` with exactly so many oneTBB threads at its service, even above the core count.
void with_threads(std::size_t threads, const std::function<void()>& action);

/// Inside with_threads: calls `action` on so many threads at once, and waits for them.
void run_side_by_side(std::size_t copies, const std::function<void()>& action);

/// While `action` waits for its own tasks, its thread takes up no others, such as a whole job.
void run_isolated(const std::function<void()>& action);

}  // namespace edas
