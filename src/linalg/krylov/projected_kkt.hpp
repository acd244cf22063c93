// Solves the KKT system of a barrier method from products alone:
//
//     [ H + P + rho I    J' ] [ dx ]   [ -g ]
//     [       J         -Q  ] [ dy ] = [  z ],       P >= 0 and Q > 0 diagonal.
//
// The step of least norm satisfies the second block row. Projected conjugate gradients (Gould,
// Hribar and Nocedal 2001) then minimize within that row, and see any negative curvature on their
// way. The norm is that of M = gamma I + P, where gamma follows the curvature of H on the null
// space of J. So the barrier's huge entries are in the preconditioner, and do not slow CG.
//
// A preconditioner for J J' serves for J M^-1 J' as long as P is small on the variables that it
// covers. That is so for (A A')^-1 with bounds on the control of a differential equation.
#pragma once

#include "linalg/krylov/projection.hpp"

namespace keel {

class KktOperator : public KrylovOperator {
 public:
  virtual void multiply_hessian(View v, Span out) = 0;
};

// Every call but the constructor is collective.
class ProjectedKkt final : private KrylovOperator {
 public:
  enum class Outcome { kSolved, kNotConvex, kIndefinitePreconditioner, kOverflow };

  // n and m count this rank's entries.
  ProjectedKkt(KktOperator& matrix, Index n, Index m, const Reducer& reducer);

  // Forgets earlier matrices. `slacks` says whether Q may be large on some rank.
  void reset(bool slacks);

  // Moves to a new matrix. P must stay until the last solve.
  void prepare(View primal_diagonal, View dual_diagonal);

  // CG reduces its residual by the factor `forcing` or more, and the second block row is met to
  // that share of `violation` in the 2-norm. `step` takes dx and then the dy for which that row
  // holds; `dy` takes the one that fits the first row best.
  Outcome solve(View g, View z, double rho, double forcing, double violation, Span step, Span dy);

  // The shortest `step` that satisfies the second block row, to within a share of this z.
  bool least_norm(View z, Span step);

  // After kNotConvex: a rho that is too small, or barely enough.
  double least_shift() const { return least_shift_; }

  // Makes the projections more accurate.
  void tighten();

  // Since prepare().
  std::int64_t iterations() const { return iterations_; }
  std::int64_t inner_iterations() const { return projection_.iterations(); }

 private:
  void multiply(View v, Span out) override { matrix_.multiply(v, out); }
  void multiply_transposed(View v, Span out) override { matrix_.multiply_transposed(v, out); }
  void precondition(View v, Span out) override;

  void estimate_rows();
  void multiply_extended(View v, double rho);
  Outcome failure() const;
  Outcome minimize(double rho, double forcing, Span step, Span dy);

  KktOperator& matrix_;
  Index n_;
  Index m_;
  const Reducer& reducer_;
  Projection projection_;
  View primal_diagonal_;
  bool sizes_rows_ = false;
  double row_share_ = 1;  // of rows_, in the diagonal preconditioner
  double accuracy_ = 0;   // of the projections
  double gamma_ = 1;
  double next_gamma_ = 1;
  double least_shift_ = 0;
  std::int64_t first_index_ = 0;  // of this rank's variables, among all
  std::int64_t most_iterations_ = 0;
  std::int64_t iterations_ = 0;
  Vector weights_;   // M, then Q
  Vector rows_;      // an estimate of the diagonal of J M^-1 J'
  Vector residual_;  // of CG, divided by the weights
  Vector direction_;
  Vector product_;
  Vector spare_;
  Vector unused_;  // the multipliers of a projection that has no use for them
};

}  // namespace keel
