#pragma once

#include <cstddef>
#include <functional>

namespace edas {

/// Runs `task(block)` for every block as oneTBB tasks, and returns when all are done. That return
/// is the barrier between rounds.
void run_blocks_in_parallel(std::size_t blocks, const std::function<void(std::size_t)>& task);

/// The same, or on this thread alone when the threads have other batches to run.
template <class Task>
void run_to_barrier(std::size_t blocks, bool parallel, const Task& task) {
  if (parallel && blocks > 1) return run_blocks_in_parallel(blocks, std::cref(task));
  for (std::size_t block = 0; block < blocks; ++block) task(block);
}

}  // namespace edas
