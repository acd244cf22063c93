// platform/memory.hpp for Linux.

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <memory>

#include "platform/memory.hpp"

namespace keel::platform {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

}  // namespace

void* reserve_pages(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return block == MAP_FAILED ? nullptr : block;
}

void release_pages(void* block, std::size_t bytes) { munmap(block, bytes); }

void prefer_huge_pages(void* data, std::size_t bytes) {
  if (bytes < 2 * kHugePage) return;
  if (std::align(kHugePage, kHugePage, data, bytes) == nullptr) return;
  madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

// The heap grows once, by address space that costs nothing until it is used, and that range gets
// the hint. Under a limit on the address space it would cost something, so nothing is done there.
void prefer_huge_pages_for_heap() {
#ifdef __GLIBC__
  constexpr int kReserve = 1 << 30;
  constexpr int kUsualPad = 128 << 10;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  if (mallopt(M_MMAP_THRESHOLD, static_cast<int>(2 * kHugePage)) != 1) return;
  mallopt(M_TRIM_THRESHOLD, -1);

  // One block, never touched, makes the heap grow and steps over what precedes a huge page.
  char* const end = static_cast<char*>(sbrk(0));
  const std::size_t gap = -reinterpret_cast<std::uintptr_t>(end) % kHugePage;
  mallopt(M_TOP_PAD, kReserve);
  static void* const volatile spacer = std::malloc(gap + std::size_t{2} * kUsualPad);
  mallopt(M_TOP_PAD, kUsualPad);
  if (spacer != nullptr) madvise(end + gap, kReserve, MADV_HUGEPAGE);
#endif
}

}  // namespace keel::platform
