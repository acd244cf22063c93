// Moving a value strictly inside its bounds.
#pragma once

#include "core/scaling.hpp"

namespace keel {

// The margin of a cold start (Wächter and Biegler, 2006).
inline constexpr double kColdMargin = 1e-2;

// The nearest value that keeps from each bound `margin` times the lesser of the width and the
// bound's size, which counts as at least 1 and at most kLargestBound.
inline double inside(double v, double lower, double upper, double margin) {
  const auto keep = [&](double bound) {
    return margin * std::min(project(std::abs(bound), 1, kLargestBound), upper - lower);
  };
  if (lower > -kInfinity) v = std::max(v, lower + keep(lower));
  return upper < kInfinity ? std::min(v, upper - keep(upper)) : v;
}

}  // namespace keel
