// What a factorization of the equilibrated matrix A does about small pivots.
#pragma once

namespace keel {

// An entry of a Schur complement of A that has shrunk to this is rounding error.
inline constexpr double kNoise = 1e-14;

// A pivot that cannot wait is enlarged to this share of its column. It balances that change
// against the rounding errors of the growth it allows; refinement removes both.
inline constexpr double kLeastThreshold = 1e-9;

// A singular A is replaced by A + kSingularShift diag(I, -I).
inline constexpr double kSingularShift = 1e-10;

struct Pivoting {
  double threshold;  // no entry of L exceeds its inverse
  bool delays;       // a pivot that fails the threshold may wait for a later front
  double shift;      // the matrix factored is A + shift diag(I, -I)

  // Growth magnifies the noise, and noisy pivots magnify it again. A variable's negative pivot
  // smaller than this in size does not prove A nonconvex.
  double doubt() const { return 10 * kNoise / threshold; }
};

}  // namespace keel
