// Moving a value strictly inside its bounds.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

// The margin of a cold start (Wächter and Biegler, 2006).
inline constexpr double kColdMargin = 1e-2;

// The nearest value that keeps from each bound `margin` times the lesser of max(1, |bound|) and
// the width.
inline double inside(double v, double lower, double upper, double margin) {
  const auto keep = [&](double bound) {
    return margin * std::min(std::max(1.0, std::abs(bound)), upper - lower);
  };
  if (lower > -kInfinity) v = std::max(v, lower + keep(lower));
  return upper < kInfinity ? std::min(v, upper - keep(upper)) : v;
}

}  // namespace keel
