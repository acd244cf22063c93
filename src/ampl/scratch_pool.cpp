#include "ampl/scratch_pool.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <memory>

// Last, for their macros.
#include "ampl/asl_headers.hpp"
// The reader's own structures.
#include <asl_pfgh.h>

namespace keel::ampl {
namespace {

// The library keeps a list of free blocks for each class k, whose blocks hold 2^k words.
constexpr int kLostClass = 7;
std::size_t block_size(int k) { return sizeof(void*) << k; }
void* first_free(ASL* model, int k) { return reinterpret_cast<ASL_pfgh*>(model)->mblk_free[k]; }

// Null when the pool is used up, or could not be mapped.
void* take_from_pool(std::size_t size) {
  constexpr std::size_t kCapacity = std::size_t{1} << 28;
  static void* const pool = mmap(nullptr, kCapacity, PROT_READ | PROT_WRITE,
                                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  static std::size_t used = 0;
  if (pool == MAP_FAILED || size > kCapacity - used) return nullptr;
  used += size;
  return static_cast<char*>(pool) + used - size;
}

// A free block's first word links it to the next; the rest is dead.
void release_block(void** block, std::size_t size) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  void* dead = block + 1;
  size -= sizeof(void*);
  if (std::align(page, page, dead, size) != nullptr)
    madvise(dead, size / page * page, MADV_DONTNEED);
}

}  // namespace

void release_scratch(ASL* model) {
  for (int k = kLostClass + 1; k < MBLK_KMAX; ++k) {
    for (void* block = first_free(model, k); block != nullptr;
         block = *static_cast<void**>(block)) {
      release_block(static_cast<void**>(block), block_size(k));
    }
  }
}

extern "C" void* __real_new_mblk_ASL(ASL* model, int k);

extern "C" void* __wrap_new_mblk_ASL(ASL* model, int k) {
  const bool may_be_lost =
      model->i.ASLtype == ASL_read_pfgh && k == kLostClass && first_free(model, k) == nullptr;
  void* const block = may_be_lost ? take_from_pool(block_size(k)) : nullptr;
  return block != nullptr ? block : __real_new_mblk_ASL(model, k);
}

}  // namespace keel::ampl
