#include "linalg/kkt/buffer.hpp"

#include <sys/mman.h>

#include <new>

namespace keel {

void prefer_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  if (bytes < 2 * kHugePage) return;
  if (std::align(kHugePage, kHugePage, data, bytes) == nullptr) return;
  madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

SpareRoom::SpareRoom(std::size_t count) : bytes_(count * sizeof(double)) {
  constexpr std::size_t kManyBytes = std::size_t{256} << 10;
  if (bytes_ < kManyBytes) {
    few_.reserve(count);
    return;
  }
  mapped_ = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped_ == MAP_FAILED) throw std::bad_alloc();
}

SpareRoom::~SpareRoom() {
  if (mapped_ != nullptr) munmap(mapped_, bytes_);
}

}  // namespace keel
