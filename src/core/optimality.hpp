// The measures of the stopping test, which every method shares.
#pragma once

#include "core/scaling.hpp"
#include "linalg/reducer.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// One huge entry of the gradient, such as a penalty weight, must not excuse the other variables. So
// a multiplier is also held to its own terms, with the first allowance, though no more strictly
// than by the second factor.
inline constexpr double kOwnAllowance = 100;
inline constexpr double kMostStrictness = 1e6;

struct Measures {
  // In the user's units.
  double objective = kNaN;

  // The largest distance of a constraint outside its bounds, over max(1, |bound|).
  double violation = kInfinity;

  // The largest multiplier, of a constraint or a variable, times min(1, relative distance to the
  // bound its sign needs), over the size of the gradient. It covers complementarity and signs. The
  // whole definition is in docs/notation.md.
  double stationarity = kInfinity;

  // The larger of the two in the scaled units.
  double scaled_error = kInfinity;
  double scaled_violation = kInfinity;

  // The largest distance of a constraint outside its bounds, over the sum of its terms.
  double relative_violation = kInfinity;

  double reach = 0;  // the largest |x|, over its typical size

  double error() const { return std::max(violation, stationarity); }
};

// One constraint's part in the violation. `unit` is its scale factor.
double relative_violation(double c, double lower, double upper, double unit);

// Reads all of w. `bounds` and w are scaled, and `room` has a value for each row. Collective.
Measures measure_optimality(const Iterate& w, const Bounds& bounds, const Pattern& jacobian,
                            const Scaling& scaling, const Sizes& sizes, const Reducer& reducer,
                            Span room);

}  // namespace keel
