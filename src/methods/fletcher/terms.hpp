// The numbers that describe Fletcher's penalty at a point. Vectors are named in penalty.hpp.
#pragma once

#include "linalg/vector.hpp"

namespace keel::fletcher {

struct Parameters {
  double sigma = 1;
  double rho = 0;
  double delta = 0;
};

// They depend on delta, but on neither sigma nor rho.
struct Terms {
  double f = 0;
  double ry = 0;  // inner products, named after their factors
  double rw = 0;
  double rr = 0;
  double vv = 0;
  double ww = 0;
  double wy = 0;
  double xx = 0;
  double gg = 0;         // of g + J'y
  bool accurate = true;  // both solves were

  double lagrangian() const { return f + ry; }
  double value(const Parameters& p) const { return lagrangian() + p.sigma * rw + p.rho * rr / 2; }

  // Zero exactly at a first-order point, and in the units of the penalty's gradient.
  double error(const Parameters& p) const { return std::sqrt(gg + p.sigma * p.sigma * vv); }

  // A length on the scale of x.
  double size() const { return std::max(1.0, std::sqrt(xx)); }
};

// The slope of the penalty along v is
//
//     (2 sigma (1 - bending) - curvature) vv - delta^2 wy + rho (rr - delta^2 rw).
//
// While it is positive, Newton's step -v descends, and no infeasible point is stationary.
struct NormalSlope {
  double curvature = 0;  // (v'H v + v'T(w) (g + J'y)) / vv, with H at the multipliers y
  double bending = 0;    // v'T(w) v / vv: the relative change of J along Newton's step
  double twisting = 0;   // the same in any direction: |T(w)|, by two steps of the power method
};

}  // namespace keel::fletcher
