// The integer that numbers variables, rows, terms and matrix entries.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>

namespace keel::expression {

using Index = std::int32_t;

constexpr Index kNone = -1;

// A model past one of the stated limits.
class TooLarge : public std::length_error {
 public:
  using std::length_error::length_error;
};

[[noreturn]] inline void refuse_size() {
  throw TooLarge("the model is too large: one of its arrays has 2^31 entries or more");
}

// For a size that grows with the model.
inline Index to_index(std::size_t size) {
  if (size > std::size_t{std::numeric_limits<Index>::max()}) refuse_size();
  return static_cast<Index>(size);
}

// The positions begin, ..., end - 1 of an array.
struct Range {
  Index begin = 0;
  Index end = 0;

  Index size() const { return end - begin; }
};

}  // namespace keel::expression
