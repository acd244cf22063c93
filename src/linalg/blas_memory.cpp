#include "linalg/blas_memory.hpp"

#include <cstddef>

#include "linalg/out_of_memory.hpp"
#include "platform/memory.hpp"

namespace keel {
namespace {

constexpr std::size_t kBuffer = std::size_t{132} << 20;  // OpenBLAS's BUFFER_SIZE, and a margin

}  // namespace

bool blas_has_room(int threads) {
  const std::size_t bytes = kBuffer * threads;
  void* const room = platform::reserve_pages(bytes);
  if (room == nullptr) return false;
  platform::release_pages(room, bytes);
  return true;
}

void require_blas_room() {
  if (blas_has_room(1)) return;
  throw OutOfMemory({"the address space of OpenBLAS's buffer", kBuffer,
                     "Raise the limit on the address space, or try factorization=builtin."});
}

}  // namespace keel
