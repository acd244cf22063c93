// First derivatives by differences, for models that give none.
#pragma once

#include <functional>

#include "core/iterate.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// The Jacobian of a function with a known pattern; a gradient is the case of one dense row.
// Columns that share no row are moved together, and no probe leaves the bounds.
class Differences {
 public:
  // Writes the function at x; false where it is undefined.
  using Function = std::function<bool(View x, Span out)>;

  // Colours the pattern, which must outlive this object.
  explicit Differences(const Pattern& pattern);

  // `value` is the function at x. Columns of fixed variables come out zero. False if some column
  // is undefined on both sides. Allocates nothing.
  bool evaluate(const Function& function, View x, View value, const Bounds& bounds, Span values);

 private:
  const Pattern& pattern_;
};

}  // namespace keel
