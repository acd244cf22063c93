// The measures of the stopping test, which every method shares.
#pragma once

#include "core/iterate.hpp"
#include "linalg/reducer.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// The methods see objective * f, variables[j] * x[j] and rows[i] * c[i]. Factors are powers of
// two, so that converting loses nothing.
struct Scaling {
  double objective = 1;
  Vector variables;
  Vector rows;
};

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

  // The larger of the two in the scaled units. A model written in tiny units passes the test in
  // its own units anywhere, so the methods go on until this is small too.
  double scaled_error = kInfinity;
  double scaled_violation = kInfinity;

  double reach = 0;  // the largest |x|, scaled

  double error() const { return std::max(violation, stationarity); }
};

// One constraint's part in the violation. `unit` is its scale factor.
double relative_violation(double c, double lower, double upper, double unit);

// Reads all of w. `bounds` and w are scaled. Collective.
Measures measure_optimality(const Iterate& w, const Bounds& bounds, const Pattern& jacobian,
                            const Scaling& scaling, const Reducer& reducer);

}  // namespace keel
