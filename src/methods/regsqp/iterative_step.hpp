// The inexact step of RegSQP. With B the inverse L-BFGS and P the model's preconditioner, or I,
//
//     [ B^-1     J'    ] [ dx ]     [ g + J'y ]
//     [  J   -delta P  ] [ dy ] = - [    c    ],
//
// which is (16) of Arreckx and Orban (2016) for the constraints P^-1/2 c. LSMR solves it as the
// least-squares problem (20). Here c stands for the constraints less their right-hand sides.
#pragma once

#include "core/model.hpp"
#include "linalg/inverse_lbfgs.hpp"
#include "linalg/krylov/golub_kahan.hpp"

namespace keel {

class IterativeStep final : private KrylovOperator {
 public:
  // LSMR stops once its residual r has |r| / sqrt(delta) <= kForcing * sqrt(decrement()). The
  // decrement is the right-hand side of (22), and falls to a value between b'Bb delta /
  // (delta + |J B J'|) and b'Bb, where b is the merit function's gradient. So this one inequality
  // gives termination test 1, and tests 2 and 3 with beta_2 = 0, without the product that b costs.
  static constexpr double kForcing = 0.1;

  IterativeStep(Model& model, const Reducer& reducer);

  // Back to B = gamma I.
  void reset(Index memory, double gamma);

  // An estimate from below of the norm of P^-1/2 J at w, for two products. Follows reset().
  double jacobian_norm(const Iterate& w);

  // The step from w for the multipliers y at which `gradient` is g + J'y. False if P is not
  // positive definite, or the arithmetic overflowed.
  bool compute(const Iterate& w, View gradient, double delta);

  // Follows compute(), and takes out of dx what it leaves of the linearized rows. An error that is
  // tiny in P's norm can be large in their own, which the stopping test measures.
  void refine(double delta);

  View dx() const { return dx_; }
  View dy() const { return dy_; }
  std::int64_t iterations() const { return iterations_; }

  // The merit function's slope along dx is minus this, to within the share kForcing.
  double decrement() const { return decrement_; }

  // Finds the second-order correction of a step of this length, which led from w to `trial`: the
  // move back to where the linearized constraints put it. False if it is longer than the step.
  bool correct(const Iterate& w, const Iterate& trial, double length, double delta);
  View correction() const { return correction_; }

  // Teaches B the move from w to `next`, whose multipliers are y + dy. This spends the step.
  void learn(const Iterate& w, const Iterate& next, double length);
  const InverseLbfgs& inverse_hessian() const { return inverse_hessian_; }

  // The rounding error in y'c at w, for one product. This spends the correction.
  double row_noise(const Iterate& w);

  // This rank's share of c'P^-1 c at `point`, with P taken at x.
  double squared_violation(const Iterate& point, View x);

 private:
  void multiply(View v, Span out) override { model_.jacobian_product(x_, v, out); }
  void multiply_transposed(View v, Span out) override {
    model_.jacobian_transposed_product(x_, v, out);
  }
  bool preconditioned() const override { return model_.offers().preconditioner; }
  void precondition(View v, Span out) override { model_.precondition(x_, v, out); }
  bool weighted() const override { return true; }
  void inverse_weight(View v, Span out) override { inverse_hessian_.multiply(v, out); }

  void move_rows(double delta);

  Model& model_;
  const Reducer& reducer_;
  InverseLbfgs inverse_hessian_;
  GolubKahan process_;
  View x_;
  std::int64_t most_iterations_ = 0;
  std::int64_t iterations_ = 0;
  double decrement_ = 0;
  Vector dx_;
  Vector dy_;
  Vector hessian_dx_;  // B^-1 dx, which is -(g + J'(y + dy))
  Vector correction_;
  Vector residual_;
  Vector spare_;
};

}  // namespace keel
