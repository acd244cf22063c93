// The truncated conjugate gradients of Steihaug (1983) for the trust-region subproblem
//
//     minimize  g's + s'Bs / 2   subject to   s'Ms <= radius^2,
//
// where B is symmetric, perhaps indefinite, and M^-1 is the preconditioner.
#pragma once

#include "linalg/reducer.hpp"

namespace keel {

class CgOperator {
 public:
  virtual ~CgOperator() = default;

  virtual void multiply(View v, Span out) = 0;  // out = B v

  // out = M^-1 residual, with M^-1 positive semidefinite; the step lies in its range. An orthogonal
  // projection keeps the Euclidean norm. It should overwrite `residual` with `out` too, which stops
  // rounding errors from leading out of the subspace (Gould, Hribar and Nocedal 2001).
  virtual void precondition(Span residual, Span out) { copy(residual, out); }
};

struct CgLimits {
  double radius = kInfinity;

  // Stops once the residual, in the norm of M^-1, is at most max(absolute, relative * its start)
  // and at most loosest * its start.
  double relative = 0.1;
  double absolute = 0;
  double loosest = 1;
  std::int64_t iterations = 1000;  // the same on every rank
};

struct CgResult {
  enum class Ending { kConverged, kBoundary, kNegativeCurvature, kIterationLimit };

  Ending ending = Ending::kIterationLimit;
  double decrease = 0;          // -(g's + s'Bs / 2)
  double norm = 0;              // of the step, in the norm of M
  std::int64_t iterations = 0;  // products with B

  bool on_boundary() const {
    return ending == Ending::kBoundary || ending == Ending::kNegativeCurvature;
  }
};

class TruncatedCg {
 public:
  // `size` counts this rank's entries.
  TruncatedCg(Index size, const Reducer& reducer);

  // Collective: two reductions an iteration, since the norms of the step come from recurrences.
  // With an infinite radius, negative curvature ends the solve at the step reached so far.
  CgResult solve(CgOperator& op, View gradient, const CgLimits& limits, Span step);

 private:
  const Reducer& reducer_;
  Vector residual_;
  Vector direction_;
  Vector work_;
};

}  // namespace keel
