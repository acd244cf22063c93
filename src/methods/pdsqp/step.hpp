// The search direction of pdSQP: the solution of the regularized QP, which is (5.5) with bounds.
#pragma once

#include "methods/method.hpp"
#include "subproblem/qp.hpp"

namespace keel::pdsqp {

// The arc (x, y) + alpha (dx, dy) + alpha^2 (bend_x, bend_y), within the bounds for alpha <= 1.
struct Arc {
  Arc(Index n, Index m) : dx(n), dy(m), jacobian_dx(m), bend_x(n), bend_y(m) {}

  Vector dx;
  Vector dy;
  Vector jacobian_dx;
  double curvature = 0;  // dx'H dx, for the H of the QP
  bool bent = false;  // false: a straight line, whatever the two vectors below hold
  Vector bend_x;
  Vector bend_y;
};

class Step {
 public:
  explicit Step(const Environment& environment);

  // Guesses the active set from w.
  void begin(const Iterate& w);

  // Sets a straight arc from w. `hessian` and `estimate` must last until the next call.
  bool compute(const Iterate& w, const Symmetric& hessian, View estimate, double delta);

  // Bends the arc towards the constraints, given their values at the end of the straight one.
  bool bend(const Iterate& w, View end_values);

  // The y that minimizes the gradient of the Lagrangian at w on the last active set.
  bool fit_multipliers(const Iterate& w, Span y);

  // Sets trial.x and trial.y.
  void move(const Iterate& w, double alpha, Iterate& trial) const;

  const Arc& arc() const { return arc_; }
  const QpSolution& solution() const { return solution_; }

 private:
  Model& model_;
  QpSolver solver_;
  Qp qp_;
  QpSolution solution_;
  QpSolution corrected_;
  Arc arc_;
  Vector lower_;
  Vector upper_;
  Vector constraints_;
};

}  // namespace keel::pdsqp
