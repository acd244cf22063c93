// Settings of the whole process, made as it starts. The library makes none: they are its host's.

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <initializer_list>

namespace {

// OpenBLAS starts a thread for each core, and they spin. That slows the small dense blocks of a
// sparse factorization.
void default_to_one_blas_thread() { setenv("OPENBLAS_NUM_THREADS", "1", 0); }

// Touching fresh memory 4 KB at a time takes half of the time to read a model. So the heap grows
// once, by address space that costs nothing until it is used, and asks for huge pages.
void back_heap_with_huge_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr int kReserve = 1 << 30;
  constexpr int kUsualPad = 128 << 10;
  constexpr int kHugePage = 2 << 20;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  if (mallopt(M_MMAP_THRESHOLD, 2 * kHugePage) != 1) return;
  mallopt(M_TRIM_THRESHOLD, -1);

  // One block, never touched, makes the heap grow and steps over what precedes a huge page.
  char* const end = static_cast<char*>(sbrk(0));
  const std::size_t gap = -reinterpret_cast<std::uintptr_t>(end) % kHugePage;
  mallopt(M_TOP_PAD, kReserve);
  static void* const volatile spacer = std::malloc(gap + 2 * kUsualPad);
  mallopt(M_TOP_PAD, kUsualPad);
  if (spacer != nullptr) madvise(end + gap, kReserve, MADV_HUGEPAGE);
#endif
}

// The first priority open to programs: this runs before a statically linked OpenBLAS starts.
[[gnu::constructor(101)]] void configure_process() {
  back_heap_with_huge_pages();
  default_to_one_blas_thread();
}

}  // namespace
