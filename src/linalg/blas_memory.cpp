#include "linalg/blas_memory.hpp"

#include <sys/mman.h>

#include <cstddef>

#include "linalg/out_of_memory.hpp"

namespace keel {
namespace {

constexpr std::size_t kBuffer = std::size_t{132} << 20;  // OpenBLAS's BUFFER_SIZE, and a margin

}  // namespace

bool blas_has_room(int threads) {
  const std::size_t bytes = kBuffer * threads;
  void* room = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return room != MAP_FAILED && munmap(room, bytes) == 0;
}

void require_blas_room() {
  if (blas_has_room(1)) return;
  throw OutOfMemory({"the address space of OpenBLAS's buffer", kBuffer,
                     "Raise the limit on the address space, or try factorization=builtin."});
}

}  // namespace keel
