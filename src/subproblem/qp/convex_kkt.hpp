// The KKT matrices of one Qp, with the multiple of I that keeps their inertia correct.
#pragma once

#include "subproblem/curvature/shift_search.hpp"
#include "subproblem/qp/qp.hpp"

namespace keel {

// Within a search for the active set the shift only rises, so that it settles on one problem.
class ConvexKkt {
 public:
  ConvexKkt(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt, Context& context);

  void reset() { shifts_.remember(0); }
  void set_shift(double shift) { shifts_.set(shift); }
  double shift() const { return shifts_.rho(); }

  // A search that starts from zero goes on to a little below this.
  void remember(double shift) { shifts_.remember(shift); }

  // False when no shift can help any more.
  bool raise_shift() { return shifts_.raise(); }

  // Factor with the diagonals below: at the present shift, or raising it until the inertia is
  // correct.
  bool try_factor(const Qp& qp);
  bool factor(const Qp& qp);

  // Solves for `rhs` into `solution`.
  void solve(double backward_error) { kkt_.solve(rhs, solution, backward_error); }

  // out = (H + shift I) v.
  void multiply_hessian(const Qp& qp, View v, Span out) const;
  const Pattern& hessian() const { return hessian_; }
  const Pattern& jacobian() const { return jacobian_; }

  Vector primal_diagonal;
  Vector dual_diagonal;
  Vector rhs;
  Vector solution;

 private:
  Symmetric shifted(const Qp& qp) const;

  const Pattern& hessian_;
  const Pattern& jacobian_;
  KktSolver& kkt_;
  Context& context_;
  ShiftSearch shifts_;
};

}  // namespace keel
