// What the Armijo line searches share.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

// The share of the predicted decrease that a step must achieve.
inline constexpr double kArmijo = 1e-4;

// The change in a function of this size that rounding alone can cause.
inline double rounding_of(double value) { return 10 * kEpsilon * std::abs(value); }

// The step to try after `alpha` gave `change` in a function of initial slope `slope`: the
// minimizer of the quadratic through these, kept between a tenth and a half of alpha.
inline double shorter_step(double alpha, double slope, double change) {
  const double excess = change - alpha * slope;
  if (!(slope < 0 && excess > 0)) return alpha / 2;
  return alpha * project(-alpha * slope / (2 * excess), 0.1, 0.5);
}

}  // namespace keel
