// platform/memory.hpp in standard C++.

#include <cstdlib>

#include "platform/memory.hpp"

namespace keel::platform {

void* reserve_pages(std::size_t bytes) { return std::malloc(bytes); }

void release_pages(void* block, std::size_t /*bytes*/) { std::free(block); }

// Standard C++ cannot pass on these hints.
void prefer_huge_pages(void* /*data*/, std::size_t /*bytes*/) {}
void prefer_huge_pages_for_heap() {}

}  // namespace keel::platform
