#include "base/kernels/barrier.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <thread>
#include <vector>

namespace edas {

void run_blocks_in_parallel(std::size_t blocks, const std::function<void(std::size_t)>& task,
                            [[maybe_unused]] Sharing sharing) {
#if defined(__SANITIZE_THREAD__)
  // ThreadSanitizer cannot see a barrier inside the packaged oneTBB, but it can see a join.
  std::vector<std::jthread> threads;
  for (std::size_t block = 0; block < blocks; ++block) threads.emplace_back(task, block);
#else
  // Isolation keeps a thread that waits at the barrier from starting a whole other batch.
  tbb::this_task_arena::isolate([&] {
    if (sharing == Sharing::by_need) return tbb::parallel_for(std::size_t{0}, blocks, task);
    tbb::parallel_for(std::size_t{0}, blocks, task, tbb::static_partitioner());
  });
#endif
}

}  // namespace edas
