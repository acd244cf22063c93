// Factors and solves with
//
//     K = [ H + P   J' ]      H symmetric (n by n), J m by n,
//         [   J    -Q  ]      P and Q diagonal, Q >= 0,
//
// and says whether K has exactly m negative eigenvalues.
#pragma once

#include <memory>

#include "linalg/factor_control.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// The arrays need only live through factor(), except for the low-rank columns, which must stay
// until the last solve. An infinite entry of P or Q removes that row and column from K (a variable
// held at a bound, an inactive constraint): its entry of every solution is zero.
struct KktMatrix {
  Symmetric hessian;  // with a low-rank term, H + P must be positive definite
  View jacobian;
  View primal_diagonal;  // P; empty: zero
  View dual_diagonal;    // Q; may be zero whatever the rank of J
};

enum class Inertia {
  kCorrect,    // H + P + J' Q^-1 J is positive definite, up to the factor's own regularization
  kNonconvex,  // too many negative eigenvalues: raise the shift
  kFailed,     // no usable factor
};

class BlockElimination;

class KktSolver {
 public:
  // Orders and analyses once. `factorizations` is raised by one for each numeric factorization.
  // `control` chooses who factors, and may interrupt any call by throwing. All the arguments must
  // outlive the solver.
  KktSolver(const Pattern& hessian, const Pattern& jacobian, std::int64_t& factorizations,
            FactorControl& control = FactorControl::none());
  ~KktSolver();
  KktSolver(const KktSolver&) = delete;
  KktSolver& operator=(const KktSolver&) = delete;

  void set_threads(int threads);

  // Only after kCorrect may solve() be called: other factorizations can be cut short.
  Inertia factor(const KktMatrix& matrix);

  // Solves K solution = rhs (n + m values each, not overlapping), refining until the backward
  // error is at most `tolerance`, and returns the error reached. If K is singular and rhs outside
  // its range, the solution is that of a slightly regularized K. It is always finite.
  double solve(View rhs, Span solution, double tolerance = 1e-10);

  // Floating-point operations of one factorization, and entries of the factor.
  double factor_flops() const;
  double factor_nonzeros() const;

 private:
  class Work;

  std::unique_ptr<Work> analyse(const Pattern& hessian, const Pattern& jacobian);

  const Pattern& hessian_;
  const Pattern& jacobian_;
  std::int64_t& factorizations_;
  FactorControl& control_;
  int threads_ = 1;
  std::unique_ptr<BlockElimination> blocks_;  // null for most matrices
  std::unique_ptr<Work> work_;                // for K, or for what the blocks leave of it
  std::unique_ptr<Work> whole_;               // for a K whose blocks could not be eliminated
  bool factored_whole_ = false;
};

}  // namespace keel
