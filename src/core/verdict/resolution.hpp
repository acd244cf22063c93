// How finely the verdict resolves x, c and f. Each resolution has two parts:
//
//     kRoundingLevel * (the size of the value)  +  (a share of tol) * (a length).
//
// A change of origin can give x any size, so the size is multiplied only by the rounding level.
// The length is |x| too, but never more than the user's unit, so no origin can inflate it.
#pragma once

#include "core/scaling.hpp"

namespace keel {

// The relative error that rounding leaves in a value that took a few dozen operations.
inline constexpr double kRoundingLevel = 4e-15;

// The share of tol, and the finer one for the distance of x from zero or from a bound.
inline constexpr double kTolShare = 1e-1;
inline constexpr double kFineShare = 1e-3;

// Zero has no size of its own, so a length is at least this share of the user's unit.
inline constexpr double kZeroShare = 1e-3;

// That is far too long for a variable that is tiny by nature, whose derivatives are huge. So the
// change of a function over the user's units counts as at most this many of its own units.
inline constexpr double kMostUnits = 100;

// Noise is sampled at kProbes points, and counts kNoiseFactor times its largest sample. It is at
// most kLargestNoise of a function's terms: a larger change is a kink or a jump.
inline constexpr int kProbes = 2;
inline constexpr double kNoiseFactor = 4;
inline constexpr double kLargestNoise = 1e-6;

// The length of variable j; zero if it is fixed.
inline double resolved_length(const Units& units, View x, Index j) {
  const double unit = units.of_variable(j);
  return units.fixed(j) ? 0 : project(std::abs(x[j]), kZeroShare * unit, unit);
}

// The distance from v to the bound that a multiplier of this sign belongs to.
inline double gap_for(double multiplier, double v, double lower, double upper) {
  return std::max(0.0, multiplier > 0 ? upper - v : v - lower);
}

// The terms of one row.
struct RowTerms {
  double sizes = 0;    // |c_i| + sum |J_ij x_j|
  double lengths = 0;  // sum |J_ij| min(|x_j|, unit_j)
  double units = 0;    // sum |J_ij| unit_j

  double rounding() const { return kRoundingLevel * sizes; }

  // The change of the row over the lengths of the variables. `unit` is that of the row.
  double total(double unit) const {
    return lengths + kZeroShare * std::min(units, kMostUnits * unit);
  }
};

}  // namespace keel
