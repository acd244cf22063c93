#include "ampl/process.hpp"

#include <csignal>
#include <cstdlib>

#include "platform/memory.hpp"

// Null with another BLAS.
extern "C" [[gnu::weak]] void openblas_set_num_threads(int threads);

namespace keel::ampl {
namespace {

constexpr const char* kBlasThreads = "OPENBLAS_NUM_THREADS";
bool user_set_blas_threads = false;

// The first priority open to programs: this runs before a statically linked OpenBLAS starts.
[[gnu::constructor(101)]] void before_libraries_start() {
  // Touching fresh memory 4 KB at a time takes half of the time to read a model.
  platform::prefer_huge_pages_for_heap();

  // OpenBLAS starts a thread for each core, and they spin. That slows the small dense blocks of a
  // sparse factorization.
  user_set_blas_threads = std::getenv(kBlasThreads) != nullptr;
  setenv(kBlasThreads, "1", 0);
}

}  // namespace

void configure_process() {
  // A shared OpenBLAS has read its environment before any code of the program runs.
  if (!user_set_blas_threads && openblas_set_num_threads != nullptr) openblas_set_num_threads(1);

  // Past a limit on the size of files, a write then fails like any other.
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace keel::ampl
