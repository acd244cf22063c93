// What the Krylov methods solve, and when they stop. Each of them finds p and q in
//
//     [ M      J'     ] [ p ]   [ w ]
//     [ J  -delta I   ] [ q ] = [ z ],       delta >= 0,  M symmetric positive definite,
//
// from products alone. Every iterate satisfies the first block row. The residual is that of the
// second, r = J p - delta q - z, in the norm of the preconditioner: sqrt(r' P^-1 r).
#pragma once

#include "linalg/vector.hpp"

namespace keel {

// Any product may throw, which abandons the solve and leaves the workspace fit for the next.
class KrylovOperator {
 public:
  virtual ~KrylovOperator() = default;

  virtual void multiply(View v, Span out) = 0;             // J v
  virtual void multiply_transposed(View v, Span out) = 0;  // J' v

  // P^-1 v, where P is symmetric positive definite and near J M^-1 J' + delta I.
  virtual bool preconditioned() const { return false; }
  virtual void precondition(View v, Span out) { copy(v, out); }

  // M^-1 v.
  virtual bool weighted() const { return false; }
  virtual void inverse_weight(View v, Span out) { copy(v, out); }
};

// An empty w or z is zero. Neither may overlap p or q.
struct KrylovSystem {
  KrylovOperator& matrix;
  double delta = 0;
  View w;
  View z;
  bool regularize_by_p = false;  // -delta P takes the place of -delta I
};

// Stop once residual <= max(absolute, relative * the residual at q = 0).
struct KrylovStop {
  double relative = 1e-8;
  double absolute = 0;
  std::int64_t max_iterations = 1000;  // the same on all ranks

  double threshold(double start) const { return std::max(absolute, relative * start); }
};

// For a system of this order, over all ranks. As many iterations suffice in exact arithmetic, but
// rounding delays convergence several times over.
inline std::int64_t most_krylov_iterations(double order) { return 50 + std::llround(10 * order); }

enum class KrylovOutcome {
  kConverged,
  kIterationLimit,
  kBreakdown,  // no solution (delta = 0 and z is outside the range of J), or P or M is indefinite
};

// p and q hold the last iterate, whatever the outcome.
struct KrylovResult {
  KrylovOutcome outcome = KrylovOutcome::kConverged;
  std::int64_t iterations = 0;  // each is one product with each of J, J', P^-1 and M^-1
  double residual = 0;

  // From LNLQ alone: upper bounds on the errors, in the norms of M and of P.
  double error_p = kInfinity;
  double error_q = kInfinity;

  bool converged() const { return outcome == KrylovOutcome::kConverged; }

  KrylovResult ended(KrylovOutcome how) const {
    KrylovResult result = *this;
    result.outcome = how;
    return result;
  }
};

}  // namespace keel
