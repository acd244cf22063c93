#include "support/allocations.hpp"

#include <SuiteSparse_config.h>
#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>

namespace keel::test {
namespace {

constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();

// Off, it synchronizes nothing, and so hides no race from ThreadSanitizer.
struct Ledger {
  std::atomic<bool> on = false;
  std::atomic<std::int64_t> count = 0;
  std::atomic<std::int64_t> suitesparse_count = 0;
  std::atomic<std::int64_t> live = 0;
  std::atomic<std::int64_t> peak = 0;
  std::atomic<std::int64_t> failures = 0;
  std::atomic<std::int64_t> first_failure = kNever;
  std::atomic<std::int64_t> last_failure = kNever;
  std::atomic<std::int64_t> cap = kNever;
};
constinit Ledger ledger;

bool watching() { return ledger.on.load(std::memory_order_relaxed); }

std::int64_t size_of(void* block) { return static_cast<std::int64_t>(malloc_usable_size(block)); }

void* allocate(std::size_t size) {
  size = std::max<std::size_t>(size, 1);
  if (!watching()) return std::malloc(size);
  const std::int64_t k = ++ledger.count;
  if ((k >= ledger.first_failure && k <= ledger.last_failure) ||
      static_cast<double>(size) + ledger.live > ledger.cap) {
    ++ledger.failures;
    return nullptr;
  }
  void* block = std::malloc(size);
  ledger.peak = std::max(ledger.peak.load(), ledger.live += size_of(block));
  return block;
}

[[maybe_unused]] void* allocate_or_throw(std::size_t size) {
  void* block = allocate(size);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void release(void* block) {
  if (watching()) ledger.live -= size_of(block);
  std::free(block);
}

void* suitesparse_malloc(std::size_t size) {
  ++ledger.suitesparse_count;
  return allocate(size);
}

void* suitesparse_calloc(std::size_t count, std::size_t size) {
  void* block = suitesparse_malloc(count * size);
  return block == nullptr ? nullptr : std::memset(block, 0, count * size);
}

void* suitesparse_realloc(void* old, std::size_t size) {
  void* block = suitesparse_malloc(size);
  if (block == nullptr || old == nullptr) return block;
  std::memcpy(block, old, std::min(size, malloc_usable_size(old)));
  release(old);
  return block;
}

void give_suitesparse(void* (*get)(std::size_t), void* (*get_zeros)(std::size_t, std::size_t),
                      void* (*resize)(void*, std::size_t), void (*give_back)(void*)) {
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(get);
  SuiteSparse_config_calloc_func_set(get_zeros);
  SuiteSparse_config_realloc_func_set(resize);
  SuiteSparse_config_free_func_set(give_back);
#else
  SuiteSparse_config.malloc_func = get;
  SuiteSparse_config.calloc_func = get_zeros;
  SuiteSparse_config.realloc_func = resize;
  SuiteSparse_config.free_func = give_back;
#endif
}

}  // namespace

AllocationWatch::AllocationWatch() {
  ledger.count = ledger.suitesparse_count = ledger.live = ledger.peak = ledger.failures = 0;
  stop_failing();
  give_suitesparse(suitesparse_malloc, suitesparse_calloc, suitesparse_realloc, release);
  ledger.on = true;
}

AllocationWatch::~AllocationWatch() {
  ledger.on = false;
  give_suitesparse(std::malloc, std::calloc, std::realloc, std::free);
}

std::int64_t AllocationWatch::count() const { return ledger.count; }
std::int64_t AllocationWatch::suitesparse_count() const { return ledger.suitesparse_count; }
std::int64_t AllocationWatch::live_bytes() const { return ledger.live; }
std::int64_t AllocationWatch::peak_bytes() const { return ledger.peak; }
std::int64_t AllocationWatch::failures() const { return ledger.failures; }

void AllocationWatch::fail_at(std::int64_t k, bool lasting) {
  ledger.first_failure = k;
  ledger.last_failure = lasting ? kNever : k;
}

void AllocationWatch::cap(std::int64_t bytes) { ledger.cap = bytes; }

void AllocationWatch::stop_failing() {
  ledger.first_failure = ledger.last_failure = ledger.cap = kNever;
}

}  // namespace keel::test

// Clang's ThreadSanitizer does not let its operators be replaced; the tests of threads watch
// nothing.
#ifdef __has_feature
#if __has_feature(thread_sanitizer)
#define KEEL_KEEP_OPERATOR_NEW
#endif
#endif

#ifndef KEEL_KEEP_OPERATOR_NEW
// Every form is replaced, since a sanitizer's own would not call the others.
using keel::test::allocate;
using keel::test::allocate_or_throw;
using keel::test::release;

void* operator new(std::size_t size) { return allocate_or_throw(size); }
void* operator new[](std::size_t size) { return allocate_or_throw(size); }
void* operator new(std::size_t size, const std::nothrow_t&) noexcept { return allocate(size); }
void* operator new[](std::size_t size, const std::nothrow_t&) noexcept { return allocate(size); }
void operator delete(void* block) noexcept { release(block); }
void operator delete[](void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t) noexcept { release(block); }
void operator delete[](void* block, std::size_t) noexcept { release(block); }
void operator delete(void* block, const std::nothrow_t&) noexcept { release(block); }
void operator delete[](void* block, const std::nothrow_t&) noexcept { release(block); }
#endif
