// Fletcher's penalty with the quadratic term and regularization, (14) and (28). In Keel's signs,
// with r = c(x) - b and M = J J' + delta^2 I:
//
//     phi = f + r'y_sigma + rho |r|^2 / 2,        y_sigma = M^-1 (sigma r - J g) = y + sigma w,
//
// where y holds the least-squares multipliers and w = M^-1 r. The vector v = J'w is minus Newton's
// step to feasibility. As in (21) neither solve involves sigma or rho, so those change for free.
#pragma once

#include "methods/fletcher/jacobian_system.hpp"
#include "methods/fletcher/second_derivatives.hpp"
#include "methods/fletcher/terms.hpp"

namespace keel::fletcher {

// Every call is collective, and may throw UndefinedProduct.
class Penalty {
 public:
  Penalty(Model& model, Context& context);

  // Call it at the start of each solve.
  void reset();

  // Moves to w, whose values and derivatives are current and which must stay until the next move.
  // Refines w.y to the least-squares multipliers. False where the penalty is undefined.
  bool move_to(Iterate& w, double delta);

  // The iterate of the last move has been swapped into w.
  void follow(const Iterate& w) {
    point_ = &w;
    system_.follow(w);
  }

  const Terms& terms() const { return terms_; }

  // Computes the gradient (5a), and readies multiply(). False where it is undefined.
  bool differentiate(const Parameters& parameters);
  View gradient() const { return gradient_; }
  const NormalSlope& normal_slope() const { return slope_; }

  // out = B d, with B1 or B2 of (22) as the option says.
  void multiply(View d, Span out);

  // The step that undoes, to first order, how far c at `trial` is from its linearization here.
  void second_order_correction(View step, const Iterate& trial, Span out);

  void learn(const Iterate& from, const Iterate& to) { second_.learn(from, to); }
  bool tighten_solves() { return system_.tighten(); }

 private:
  bool refine_multipliers(Iterate& w, double delta);

  Model& model_;
  const Reducer& reducer_;
  const Options& options_;
  JacobianSystem system_;
  SecondDerivatives second_;
  const Iterate* point_ = nullptr;
  Parameters parameters_;
  bool with_s_ = false;  // B1
  Terms terms_;
  NormalSlope slope_;
  Vector r_;
  Vector w_;
  Vector v_;
  Vector projected_;  // g + J'y as the solve left it, free of the rounding of y that J' magnifies
  Vector y_sigma_;
  Vector g_sigma_;  // g + J'y_sigma
  Vector gradient_;
  Vector q_, z_;  // workspace of m entries
  Vector a_, b_;  // and of n
};

}  // namespace keel::fletcher
