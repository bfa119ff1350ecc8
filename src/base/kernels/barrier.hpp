#pragma once

#include <cstddef>
#include <functional>

namespace edas {

/// How threads share the blocks.
enum class Sharing {
  by_need,
  /// Each gets the same ones in every pass, whose numbers are still in its cache. It suits short
  /// passes over blocks of equal work.
  evenly
};

/// Runs `task(block)` for every block as oneTBB tasks, and returns when all are done. That return
/// is the barrier between rounds.
void run_blocks_in_parallel(std::size_t blocks, const std::function<void(std::size_t)>& task,
                            Sharing sharing);

/// The same, or on this thread alone when the threads have other batches to run.
template <class Task>
void run_to_barrier(std::size_t blocks, bool parallel, const Task& task,
                    Sharing sharing = Sharing::by_need) {
  if (parallel && blocks > 1) return run_blocks_in_parallel(blocks, std::cref(task), sharing);
  for (std::size_t block = 0; block < blocks; ++block) task(block);
}

}  // namespace edas
