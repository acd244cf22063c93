// Everything that Keel asks of the operating system beyond standard C++ and POSIX. The build
// compiles one of two implementations: linux.cpp, or portable.cpp on other systems and with
// KEEL_PORTABLE=ON. They differ in speed and memory use, never in results.
#pragma once

#include <cstddef>

namespace keel::platform {

// A block of bytes > 0, aligned for any number type, or null if there is no room. On Linux it lies
// outside the heap, and takes physical memory only where it is written.
void* reserve_pages(std::size_t bytes);
void release_pages(void* block, std::size_t bytes);

// A hint that leaves the contents as they are. Touching a large factor one small page at a time can
// take longer than computing it.
void prefer_huge_pages(void* data, std::size_t bytes);

// The same hint for all later allocations of the process. Only an executable may call this, as it
// starts: the library leaves the heap to its host.
void prefer_huge_pages_for_heap();

}  // namespace keel::platform
