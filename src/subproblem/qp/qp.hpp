// The regularized quadratic program of the SQP methods:
//
//     minimize  g'd + d'Hd / 2 + sum_i phi_i(c_i + J_i d)   subject to   lower <= d <= upper,
//
//     phi_i(t) = min over s in [row_lower_i, row_upper_i] of
//                max over y in [y_lower_i, y_upper_i] of  y (t - s) - delta (y - estimate_i)^2 / 2.
//
// With y unbounded, phi is the augmented Lagrangian term of stabilized SQP. With |y| <= sigma and
// delta near zero it is the l1 penalty. It has a solution whatever the rank of J, and at that
// solution g + H d + J'y + z = 0.
#pragma once

#include <memory>

#include "core/context.hpp"
#include "linalg/kkt.hpp"

namespace keel {

struct Qp {
  Symmetric hessian;
  View jacobian;
  View gradient;
  View constraints;
  View lower;  // of the step; equal bounds are allowed
  View upper;
  View row_lower;
  View row_upper;
  View estimate;
  double delta = 0;  // > 0, as small as 1e-14
  View y_lower;      // both empty: y is unbounded
  View y_upper;

  // Errors in the optimality conditions below this, or near rounding, are not worth removing.
  double tolerance = 1e-15;
};

enum class Activity : std::int8_t {
  kFree,     // a variable off its bounds; a row with y = 0
  kAtLower,  // equations are always at their lower bound, unless y is at a bound
  kAtUpper,
  kBelow,  // rows only: y = y_lower
  kAbove,  // rows only: y = y_upper
};

struct QpSolution {
  QpSolution(Index n, Index m) : step(n), y(m), z(n), variables(n), rows(m) {}

  Vector step;
  Vector y;
  Vector z;

  // On entry a guess, which may be anything; on return the active set.
  std::vector<Activity> variables;
  std::vector<Activity> rows;

  // The multiple of I that was added to H; the solution is for that H. It makes the objective
  // convex on the active set, and the step a descent direction at d = 0. It is zero when the guess
  // is right and H is positive definite on the null space of that set.
  double shift = 0;
};

enum class QpStatus {
  kSolved,
  kInexact,  // the active rows contradict each other, and delta is too small to resolve that in
             // floating point: the solution is that of a larger delta
  kFailed,
};

class QpSolver {
 public:
  // `kkt` is for these patterns. Others may use it between two calls of solve().
  QpSolver(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt, Context& context);
  ~QpSolver();

  // Forgets what earlier solves taught it, so that a run does not depend on the one before.
  void reset();

  QpStatus solve(const Qp& qp, QpSolution& solution);

  // A second-order correction: for a Qp like the last but for its vectors, moves that solution to
  // the minimizer on the same active set, clipped to its bounds. One factorization.
  bool correct(const Qp& qp, QpSolution& solution);

 private:
  class Work;
  std::unique_ptr<Work> work_;
};

}  // namespace keel
