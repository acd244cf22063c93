// The linear system (13) or (16), with the Lagrangian f + y'c where the paper has f - y'c:
//
//     [ H + rho I     J'    ] [ dx ]     [ g + J'y_k ]
//     [     J     -delta I  ] [ dy ] = - [     c     ].
//
// Here and in the rest of this folder, c stands for the constraints less their right-hand sides.
#pragma once

#include "methods/method.hpp"
#include "subproblem/multiplier_fit.hpp"

namespace keel::regsqp_paper {

// The system at one point.
struct System {
  View c;
  View y;  // y_k, which stays fixed in the inner iterations
  double delta = 0;
  View merit_gradient;  // (12): g + J'(y_k + c / delta); not used when delta = 0

  // For an inexact solve: termination test 1 must hold too, and the residual (21) be at most this.
  bool needs_descent = false;
  double largest_residual = kInfinity;
};

struct Step {
  Vector dx;
  Vector y;  // y_k + dy
  double rho = 0;
};

class StepSolver {
 public:
  virtual ~StepSolver() = default;

  // Forgets all earlier steps.
  virtual void reset() = 0;

  // Sets w.y to minimize |g + J'y|^2 + kZeta |y|^2, and the Lagrangian's gradient.
  virtual void estimate_multipliers(Iterate& w) = 0;

  // H belongs to w.x and w.y. False if there is no step.
  virtual bool solve(const Iterate& w, const System& system, Step& step) = 0;

  // The last step led from w to `next`, both in x and in y the share alpha of the way.
  virtual void learn(const Iterate& w, const Iterate& next, double alpha) = 0;
};

// Section 4.1.1: a factorization, with rho raised until the inertia is right.
std::unique_ptr<StepSolver> make_exact_solver(const Environment& environment);

// Section 4.1.2: LSMR, with the inverse of H kept as damped L-BFGS, and rho = 0.
std::unique_ptr<StepSolver> make_inexact_solver(const Environment& environment);

}  // namespace keel::regsqp_paper
