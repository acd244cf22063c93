// What the hand-written dense loops share: short vectors, and a copy for newer processors.
#pragma once

#include "linalg/vector.hpp"

extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*);

// A second copy for processors with AVX and FMA, which the loader picks. ThreadSanitizer cannot
// run the code that picks.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define KEEL_KERNEL __attribute__((target_clones("fma", "default")))
#else
#define KEEL_KERNEL
#endif

namespace keel {

inline constexpr Index kGroup = 4;

// kGroup doubles at any address. Clang heeds the lowered alignment only in this spelling, and only
// through pointers.
typedef double Lanes __attribute__((vector_size(kGroup * sizeof(double)), aligned(8), may_alias));

[[gnu::always_inline]] inline Lanes* group_at(double* v) { return reinterpret_cast<Lanes*>(v); }
[[gnu::always_inline]] inline const Lanes* group_at(const double* v) {
  return reinterpret_cast<const Lanes*>(v);
}

}  // namespace keel
