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
// This class holds the slacks and the barrier that go with an Iterate, computes directions, and
// evaluates and accepts trial points. What to accept is for its callers to say.
#pragma once

#include "core/scaling.hpp"
#include "model/hessian.hpp"
#include "subproblem/barrier/barrier.hpp"
#include "subproblem/curvature/shift_search.hpp"

namespace keel {

class InteriorNewton {
 public:
  // The range of the fraction-to-boundary rule (Wächter and Biegler, 2006).
  static constexpr double kLeastFraction = 0.99;
  static constexpr double kMostFraction = 1 - 1e-8;

  // `weights` are those of the shift, rho diag(weights); empty means ones.
  InteriorNewton(Model& model, Context& context, KktSolver& kkt, View weights = {});

  // Moves w inside its bounds by `margin` (see margin.hpp), and sets up the slacks and the barrier.
  void begin(Iterate& w, double margin, double weight);

  // Follows a change of units by these factors.
  void rescale(const Iterate& w, const Scaling& change);

  // If the model is a linear or convex quadratic program, moves w, the slacks and the multipliers
  // to Mehrotra's start. Otherwise returns false and leaves them.
  bool move_to_mehrotra_start(Iterate& w);

  // y from the least-squares solution of stationarity for the current z.
  void estimate_multipliers(Iterate& w);

  // A copy of w with the y that best satisfies stationarity, where a bound's multiplier is the
  // freer the more active the bound is, and with |y|^2 weighted by zeta. Null if there is none.
  Iterate* refitted(const Iterate& w, double mu, double zeta, Direction& room);

  // Sets each z to mu / gap, or to what stationarity asks of it if that is more.
  void fit_bound_multipliers(const Iterate& w, double mu);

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

  // The slope of weight f + mu B along d.
  double slope(const Iterate& w, const Direction& d, double mu) const;

  // A trial point, in two stages, so that the objective is evaluated only if the constraints leave
  // hope. Each is false where the model is undefined.
  bool try_constraints(const Direction& d, double alpha, bool reset_slacks = false);
  bool try_objective();

  // The change of weight f + mu B from w to the trial point.
  double trial_change(const Iterate& w, double mu) const;

  // Completes the trial point with its y and its derivatives. False if those are undefined.
  bool complete_trial(const Iterate& w, const Direction& d, double alpha);

  // Moves w to the completed trial point.
  void accept(Iterate& w, const Direction& d, double mu);

  // The largest residual of stationarity for the barrier's own z.
  double dual_residual(const Iterate& w);

  // The largest entry of d, relative to max(1, |v|).
  double relative_size(const Direction& d) const;

  // The same for x alone, with the weights of the shift.
  double weighted_size(const Direction& d) const;

  // A point to go back to.
  struct Snapshot {
    Iterate w;
    Vector v;
    Barrier barrier;
    double barrier_value = 0;
    ShiftSearch shifts;
  };
  void save(const Iterate& w, Snapshot& snapshot) const;
  void restore(const Snapshot& snapshot, Iterate& w);

  Direction make_direction() const;
  const Barrier& barrier() const { return barrier_; }
  double barrier_value() const { return barrier_value_; }  // B, less its value at begin()
  const Iterate& trial() const { return trial_; }
  View residual() const { return residual_; }
  View trial_residual() const { return trial_residual_; }
  double delta() const { return delta_; }
  double rho() const { return shifts_.rho(); }
  bool rows_are_linear() const { return length(model_.linear_rows()) == m_; }
  bool convex() const { return shifts_.convex(); }
  bool exact() const { return hessian_.exact(); }

  // Lets steps go all but this share of the way to a bound, within the range above.
  void stay_inside_by(double share) {
    fraction_ = project(1 - share, kLeastFraction, kMostFraction);
  }

 private:
  // zeta of the least-squares multipliers (Arreckx and Orban, section 6).
  static constexpr double kZeta = 1e-8;

  // Backward errors: of steps, and of solutions that only inform a choice.
  static constexpr double kFineSolve = 1e-10;
  static constexpr double kRoughSolve = 1e-6;

  void load_gradient(const Iterate& w);
  bool factor_projection(const Iterate& w);
  double place_first_trial();
  bool quadratic_up_to_trial(const Iterate& w);
  bool has_slack(Index i) const { return lower_[n_ + i] < upper_[n_ + i]; }
  bool unbounded_row(Index i) const {
    return lower_[n_ + i] == -kInfinity && upper_[n_ + i] == kInfinity;
  }

  Model& model_;
  const Context& context_;
  KktSolver& kkt_;
  View weights_;
  Index n_;
  Index m_;
  double fraction_ = kLeastFraction;
  double weight_ = 1;
  double delta_ = 0;
  double barrier_value_ = 0;
  double barrier_change_ = 0;
  bool tangential_ = false;  // whether trial points take tangential_y_ as the change of y
  Hessian hessian_;
  ShiftSearch shifts_;
  Barrier barrier_;
  std::vector<Index> inequalities_;
  Vector lower_;  // of v = (x, s)
  Vector upper_;
  Vector v_;
  Vector residual_;
  Iterate trial_;
  Vector trial_v_;
  Vector trial_residual_;
  Vector move_;       // from v to the trial point
  Vector curvature_;  // of the barrier, on v
  Vector dual_diagonal_;
  Vector tangential_y_;
  Vector gradient_;
  Vector rhs_;
  Vector solution_;
};

}  // namespace keel
