// Primal-dual Newton steps on the regularized barrier problem
//
//     minimize  weight f(x) + mu B(x, s) + estimate'r + |r|^2 / (2 delta),    r = c(x) - s.
//
// Slacks and bound multipliers are eliminated, which leaves the system (16) of Arreckx and Orban
// with the barrier's curvature on its two diagonals:
//
//     [ H + rho I + Z_x / gap                  J' ] [dx]
//     [ J              -delta I - gap / Z_s       ] [dy]
//
// The matrix is factored, so this runs on one rank.
#pragma once

#include "subproblem/barrier/point.hpp"
#include "subproblem/multiplier_fit.hpp"

namespace keel {

class InteriorNewton final : public BarrierPoint {
 public:
  InteriorNewton(Model& model, Context& context, KktSolver& kkt, View weights = {});

  // If the model is a linear or convex quadratic program, moves w, the slacks and the multipliers
  // to Mehrotra's start. Otherwise returns false and leaves them.
  bool move_to_mehrotra_start(Iterate& w);

  // y from the least-squares solution of stationarity for the current z.
  void estimate_multipliers(Iterate& w);

  // A copy of w with the y that best satisfies stationarity, where a bound's multiplier is the
  // freer the more active the bound is, and with |y|^2 weighted by zeta. Null if there is none.
  Iterate* refitted(const Iterate& w, double mu, double zeta, Direction& room);

  // Evaluates the Hessian at w, which factor() then uses.
  void linearize(const Iterate& w);
  bool factor(const Iterate& w, double delta, double least_rho);

  // The direction that takes the linearized r to delta * dy from `residual`, for this mu.
  void solve(const Iterate& w, View residual, double mu, Direction& d);

  // The same for the targets that d holds.
  void solve_aimed(const Iterate& w, View residual, double mu, Direction& d);

  // After a shifted factor. Newton's y would also balance rho times the part of the step that heads
  // for the rows. That inflates y, and with it the curvature of the rows and the next rho. So until
  // the next factor, trial points take their y from the step that leaves the residual as it is.
  void use_tangential_multipliers(const Iterate& w, double mu, const Direction& step,
                                  Direction& room);

  bool correct(const Iterate& w, const Direction& d, bool first, double alpha, double mu,
               Direction& corrected) override;

  // Near a singular solution, as that of x^4, each step is a fixed share q of the last. If `d`
  // follows the last step in that way, sets `sum` to all the steps to come, d / (1 - q).
  bool extrapolate(const Direction& d, Direction& sum) const;

  // Records the step that was taken from the last factor. Only a `whole` one can be extrapolated.
  void note_step(const Direction& d, bool whole);

  double rho() const { return shifts_.rho(); }
  bool convex() const override { return shifts_.convex(); }
  bool exact() const override { return hessian_.exact(); }

 private:
  void adjust_y(const Direction& d, View dy, double alpha) override;
  bool factor_projection(const Iterate& w);
  double place_first_trial();
  bool quadratic_up_to_trial(const Iterate& w);

  KktSolver& kkt_;
  Vector curvature_;  // of the barrier, on v
  Vector dual_diagonal_;
  Vector tangential_y_;
  Vector shifted_;  // the residual that a corrected step removes
  Vector last_step_;
  Vector rhs_;
  Vector solution_;
};

}  // namespace keel
