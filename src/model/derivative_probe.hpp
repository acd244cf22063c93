// Finds the wrong entries of a claimed derivative from its products alone, so that one search
// serves matrices and operators, and sees entries that a pattern leaves out.
//
// Blocks of variables are moved together along a random direction, and a block that disagrees is
// bisected. The cost is a few hundred evaluations whatever the size.
#pragma once

#include <functional>

#include "linalg/vector.hpp"

namespace keel {

struct Claim {
  Index rows = 0;
  std::function<bool(View x, Span out)> function;  // false where it is undefined
  std::function<void(View v, Span out)> product;   // the claimed derivative times v
  double accuracy = kEpsilon;                      // of the function, relative to its terms
  double precision = 0;  // the option function_precision; with 0, the noise is measured
};

struct Mismatch {
  Index row = 0;
  Index column = 0;
  double claimed = 0;
  double measured = 0;
  double error = 0;  // |claimed - measured| / max(1, |measured|); 0 if all agrees
};

struct ProbeFindings {
  std::vector<Mismatch> mismatches;  // the worst few, worst first
  bool complete = true;              // false if the function was undefined around x
};

// The function must take every point within kProbeReach |direction| of x.
inline constexpr double kProbeReach = 6e-3;
ProbeFindings probe_derivative(const Claim& claim, View x, View direction);

}  // namespace keel
