// The two matrices of S2QP: H, the Hessian of the Lagrangian, and the positive definite B of
// section 2. For a model without a Hessian, H is L-BFGS.
#pragma once

#include "methods/s2qp/options.hpp"
#include "model/hessian.hpp"

namespace keel::s2qp {

// out[i] is the average of |A_ij| over |i - j| <= bandwidth, as in (2.2). A matrix with a low-rank
// term has no sparse part.
void average_rows(const Pattern& upper, const Symmetric& matrix, Index bandwidth, Span out);

class Curvature {
 public:
  Curvature(Model& model, Context& context);

  // Reads the options, and returns to B = I.
  void reset();

  // Moves H to (x, y).
  void evaluate(View x, View y) { hessian_.evaluate(x, y); }

  // Updates B, and H if it is L-BFGS, for a step between two evaluated iterates.
  void learn(const Iterate& from, const Iterate& to);

  Symmetric faithful() const { return hessian_.matrix(); }
  Symmetric convex() const;

  // Whether H is B, so that the predictor already minimizes the faithful model.
  bool coincide() const { return kind_ == PredictorKind::kLbfgs && !hessian_.exact(); }

 private:
  const Pattern& pattern_;
  const Options& options_;
  PredictorKind kind_ = PredictorKind::kLbfgs;
  Hessian hessian_;
  Hessian lbfgs_;
  Vector values_;  // of a diagonal B, in the Hessian's pattern
  Vector step_;
  Vector diagonal_;
};

}  // namespace keel::s2qp
