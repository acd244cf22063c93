// The inexact Newton step on the barrier problem. Slacks and bound multipliers are eliminated as in
// subproblem/barrier/newton.hpp, and ProjectedKkt solves what remains from products.
#pragma once

#include "linalg/krylov/projected_kkt.hpp"
#include "methods/regsqp/krylov/barrier_point.hpp"
#include "model/hessian.hpp"
#include "subproblem/curvature/shift_search.hpp"

namespace keel {

// Every call but the constructor is collective.
class KrylovStep final : private KktOperator {
 public:
  KrylovStep(Model& model, Context& context, const BarrierPoint& point);

  // Call it at the start of each solve, after the point has begun.
  void reset();

  // Moves to the matrix at w, which must stay until the last step from it. Steps go all but the
  // share `margin` of the way to a bound, within the range of the fraction-to-boundary rule.
  void linearize(const Iterate& w, double delta, double margin);

  // The direction for this mu, with a shift of at least `least_rho`. CG reduces its residual by the
  // factor `forcing`. False if a solve broke down.
  bool compute(double mu, double least_rho, double forcing, Direction& d);

  // Adds to d what undoes the rows' second-order term at the point's trial, which is at alpha d.
  bool correct(double alpha, Direction& d);

  // Fills in the rest of d from d.v.
  void complete(Direction& d) const;

  void learn(const Iterate& from, const Iterate& to) { hessian_.learn(from, to); }
  void tighten() { kkt_.tighten(); }

  double rho() const { return rho_; }

 private:
  void multiply(View v, Span out) override;
  void multiply_transposed(View v, Span out) override {
    model_.jacobian_transposed_product(at_->x, v, out);
  }
  bool preconditioned() const override { return model_.offers().preconditioner; }
  void precondition(View v, Span out) override { model_.precondition(at_->x, v, out); }
  void multiply_hessian(View v, Span out) override { hessian_.multiply(v, out); }

  double slack_share(Index i) const;
  bool solve(double least_rho, double forcing, Direction& d);

  Model& model_;
  Context& context_;
  const BarrierPoint& point_;
  Index n_;
  Index m_;
  Hessian hessian_;
  ProjectedKkt kkt_;
  ShiftSearch shifts_;
  const Iterate* at_ = nullptr;
  double delta_ = 0;
  double fraction_ = 0;
  double rho_ = 0;
  Vector diagonal_;  // P, then Q
  Vector work_;      // n + m entries
  Vector rhs_;       // of the rows
};

}  // namespace keel
