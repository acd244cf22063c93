#include "linalg/out_of_memory.hpp"

#include <cmath>
#include <cstdio>

namespace keel {

// In whole units, which every locale prints alike, and with at least two digits.
OutOfMemory::OutOfMemory(const MemoryNeed& need) {
  constexpr std::array kUnits = {"kB", "MB", "GB", "TB"};
  double amount = need.bytes / 1000;
  std::size_t unit = 0;
  for (; amount >= 10000 && unit + 1 < kUnits.size(); ++unit) amount /= 1000;
  std::snprintf(text_.data(), text_.size(), "out of memory: about %.0f %s are needed for %s. %s",
                std::ceil(amount), kUnits[unit], need.what, need.advice);
}

}  // namespace keel
