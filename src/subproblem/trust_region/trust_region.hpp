// Accepts or rejects a step and adapts the radius: Conn, Gould and Toint, Trust-Region Methods,
// sections 17.1 and 17.4.2.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

// About what rounding does to a function of this value.
inline double rounding_error(double value) {
  return 10 * kEpsilon * std::max(1.0, std::abs(value));
}

// Actual over predicted decrease. Both are raised by the rounding error of the function, so that
// the ratio tends to 1 where neither can be measured. -infinity if `after` is NaN or +infinity.
inline double decrease_ratio(double before, double after, double predicted) {
  if (!(after < kInfinity)) return -kInfinity;
  const double noise = rounding_error(before);
  return (before - after + noise) / (std::max(predicted, 0.0) + noise);
}

struct TrustRegion {
  static constexpr double kAccept = 1e-4;  // ratios, as in Lin and More (1999)
  static constexpr double kPoor = 0.25;
  static constexpr double kGood = 0.75;
  static constexpr double kRetreat = 0.25;  // multiples of the step's length
  static constexpr double kShrink = 0.5;
  static constexpr double kGrow = 2.5;
  static constexpr double kLargest = 1e100;  // its square is finite

  double radius = 1;

  // Says whether to take a step of this ratio and length, and sets the next radius.
  bool accepts(double ratio, double step_norm) {
    const bool accepted = ratio >= kAccept;
    if (ratio >= kGood) {
      radius = project(kGrow * step_norm, radius, kLargest);
    } else if (!accepted) {
      radius = kRetreat * std::min(radius, step_norm);
    } else if (ratio < kPoor) {
      radius = kShrink * std::min(radius, step_norm);
    }
    return accepted;
  }
};

}  // namespace keel
