// OpenBLAS starts a thread for each core as it loads, and they spin. That slows the small dense
// blocks of a sparse factorization, so the executable asks for one unless the user chose a number.

#include <cstdlib>

namespace {

// The first priority open to programs: this runs before a statically linked OpenBLAS starts.
[[gnu::constructor(101)]] void default_to_one_blas_thread() {
  setenv("OPENBLAS_NUM_THREADS", "1", 0);
}

}  // namespace
