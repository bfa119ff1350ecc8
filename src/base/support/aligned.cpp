#include "base/support/aligned.hpp"

#include <sys/mman.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

namespace edas {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::size_t least_on_huge_pages = huge_page / 8;

}  // namespace

double aligned_bytes(double bytes) {
  return bytes < least_on_huge_pages ? bytes : std::ceil((bytes + 1) / huge_page) * huge_page;
}

void* allocate_aligned(std::size_t bytes) {
  const std::size_t alignment = bytes >= least_on_huge_pages ? huge_page : cache_line;
  const std::size_t size = round_up(bytes + 1, alignment);
  // glibc's aligned_alloc seldom reuses the blocks that it has freed, so a sweep's heap would grow
  // with every job. The address of a plain block is kept just before the aligned part.
  void* block = std::malloc(size + alignment);
  if (block == nullptr) throw std::bad_alloc();
  char* memory =
      static_cast<char*>(block) + (alignment - reinterpret_cast<std::uintptr_t>(block) % alignment);
  std::memcpy(memory - sizeof block, &block, sizeof block);
  // Only a hint: where it is refused, ordinary pages do.
  if (alignment == huge_page) madvise(memory, size, MADV_HUGEPAGE);
  return memory;
}

void free_aligned(void* memory) {
  void* block = nullptr;
  std::memcpy(&block, static_cast<char*>(memory) - sizeof block, sizeof block);
  std::free(block);
}

}  // namespace edas
