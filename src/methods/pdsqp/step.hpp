// The search direction of pdSQP: the solution of the regularized QP, which is (5.5) with bounds.
#pragma once

#include "methods/method.hpp"
#include "subproblem/qp/qp.hpp"

namespace keel::pdsqp {

// With what the QP predicts of it.
struct Direction {
  Vector dx;
  Vector dy;
  Vector jacobian_dx;
  Vector linearized;     // c + J dx
  double curvature = 0;  // dx'H dx, for the H of the QP
  double shift = 0;      // that H is the Hessian plus shift I
};

// The arc (x + alpha dx + alpha^2 bend, y + alpha dy). For alpha in [0, 1] it is a convex
// combination of x, x + dx and x + dx + bend, so it stays within the bounds.
class Step {
 public:
  explicit Step(const Environment& environment);

  // Guesses the active set from w. Later steps start from the set of the one before.
  void begin(const Iterate& w);

  // Sets a straight arc. The arrays of all arguments must stay as they are until after bend().
  bool compute(const Iterate& w, const Symmetric& hessian, View estimate, double delta);
  const Direction& direction() const { return direction_; }

  // The largest change that the step asks of a multiplier, from its estimate.
  double multiplier_change() const;

  // Bends the arc back to the constraints, given their values at x + dx.
  bool bend(View end_values);

  // Sets trial.x and trial.y.
  void move(const Iterate& w, double alpha, Iterate& trial) const;

  // The y that minimizes the gradient of the Lagrangian at w, on the step's active set.
  bool fit_multipliers(const Iterate& w, Span y);

 private:
  Model& model_;
  QpSolver solver_;
  Qp qp_;
  QpSolution solution_;
  QpSolution corrected_;
  Direction direction_;
  bool bent_ = false;
  Vector bend_;
  Vector lower_;
  Vector upper_;
  Vector constraints_;
};

}  // namespace keel::pdsqp
