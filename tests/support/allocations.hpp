// Watches the allocations of C++ and of SuiteSparse, and makes chosen ones fail. The test programs'
// operator new is replaced for this.
#pragma once

#include <cstdint>

namespace keel::test {

// One at a time. It sees all threads, and also the test's own allocations.
class AllocationWatch {
 public:
  AllocationWatch();
  ~AllocationWatch();
  AllocationWatch(const AllocationWatch&) = delete;
  AllocationWatch& operator=(const AllocationWatch&) = delete;

  // Since this watch began.
  std::int64_t count() const;
  std::int64_t suitesparse_count() const;  // a part of count()
  std::int64_t live_bytes() const;         // allocated less freed
  std::int64_t peak_bytes() const;
  std::int64_t failures() const;

  // Allocation k of this watch fails, counting from 1; with `lasting`, so do all later ones.
  void fail_at(std::int64_t k, bool lasting = false);

  // An allocation fails if it would take live_bytes() past this.
  void cap(std::int64_t bytes);

  void stop_failing();
};

}  // namespace keel::test
