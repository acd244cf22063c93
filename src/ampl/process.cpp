// Settings of the whole process, made as it starts. The library makes none: they are its host's.

#include <cstdlib>

#include "platform/memory.hpp"

namespace {

// The first priority open to programs: this runs before a statically linked OpenBLAS starts.
[[gnu::constructor(101)]] void configure_process() {
  // Touching fresh memory 4 KB at a time takes half of the time to read a model.
  keel::platform::prefer_huge_pages_for_heap();

  // OpenBLAS starts a thread for each core, and they spin. That slows the small dense blocks of a
  // sparse factorization.
  setenv("OPENBLAS_NUM_THREADS", "1", 0);
}

}  // namespace
