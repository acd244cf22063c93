// How a fuzz target reports a broken promise.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace keel::test {

inline void require(bool holds, const char* promise, const char* detail = "") {
  if (holds) return;
  std::fprintf(stderr, "Broken promise: %s. %s\n", promise, detail);
  std::abort();
}

}  // namespace keel::test
