#include "linalg/blas_memory.hpp"

#include <sys/mman.h>

#include <cstddef>

namespace keel {

bool blas_has_room(int threads) {
  constexpr std::size_t kBuffer = std::size_t{132} << 20;  // OpenBLAS's BUFFER_SIZE, and a margin
  const std::size_t bytes = kBuffer * threads;
  void* room = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return room != MAP_FAILED && munmap(room, bytes) == 0;
}

}  // namespace keel
