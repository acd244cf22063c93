// The inexact Newton step on the barrier problem. Slacks and bound multipliers are eliminated as in
// subproblem/barrier/newton.hpp, and ProjectedKkt solves what remains from products.
#pragma once

#include "linalg/krylov/projected_kkt.hpp"
#include "subproblem/barrier/point.hpp"

namespace keel {

// Every call but the constructor is collective.
class KrylovNewton final : public BarrierPoint, private KktOperator {
 public:
  KrylovNewton(Model& model, Context& context, View weights);

  // Call it at the start of each solve, after begin().
  void reset();

  // Moves to the matrix at w, which must stay until the last step from it.
  void linearize(const Iterate& w, double delta);

  // The direction for this mu, with a shift of at least `least_rho`. CG reduces its residual by the
  // factor `forcing`. False if a solve broke down.
  bool compute(double mu, double least_rho, double forcing, Direction& d);

  bool correct(const Iterate& w, const Direction& d, bool first, double alpha, double mu,
               Direction& corrected) override;

  // Sets `clipped` to d, with each entry of v and z stopped short of its own bound.
  void clip(const Direction& d, Direction& clipped) const;

  void tighten() { kkt_.tighten(); }
  double rho() const { return rho_; }
  bool convex() const override { return rho_ == 0; }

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
  void complete(Direction& d) const;

  ProjectedKkt kkt_;
  const Iterate* at_ = nullptr;
  double rho_ = 0;
  Vector diagonal_;  // P, then Q
  Vector rhs_;       // of the rows
};

}  // namespace keel
