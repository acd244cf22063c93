// The slacks and the barrier that go with an Iterate, and the trial points along a direction. With
// v = (x, s), the barrier problem is
//
//     minimize  weight f(x) + mu B(v)   subject to   r = c(x) - s = 0.
//
// A derived class computes the directions, and the callers say what to accept. Whatever returns a
// figure for all ranks, or evaluates the model, is collective.
#pragma once

#include "core/scaling.hpp"
#include "model/hessian.hpp"
#include "model/row_noise.hpp"
#include "subproblem/barrier/barrier.hpp"
#include "subproblem/curvature/shift_search.hpp"

namespace keel {

class BarrierPoint {
 public:
  // The range of the fraction-to-boundary rule (Wächter and Biegler, 2006).
  static constexpr double kLeastFraction = 0.99;
  static constexpr double kMostFraction = 1 - 1e-8;

  // Moves w inside its bounds by `margin` (see margin.hpp), and sets up the slacks and the barrier.
  void begin(Iterate& w, double margin, double weight);

  // Follows a change of units by these factors.
  void rescale(const Iterate& w, const Scaling& change);

  // Sets each z to mu / gap, or near its bound to what stationarity asks if that is more.
  void fit_bound_multipliers(const Iterate& w, double mu);

  // Sets `corrected` to a direction that also undoes the second-order term of the rows at the trial
  // point. That point is at alpha d if `first`, and else at alpha times the last correction.
  virtual bool correct(const Iterate& w, const Direction& d, bool first, double alpha, double mu,
                       Direction& corrected) = 0;

  // Whether the last direction needed no shift of the Hessian, and whether it is Newton's own.
  virtual bool convex() const = 0;
  virtual bool exact() const { return false; }

  // This rank's share of the slope of weight f + mu B along d.
  double slope(const Iterate& w, const Direction& d, double mu) const;

  // The largest entry of d, relative to what a change is measured against.
  struct StepSize {
    double to_value;   // max(1, |v|), which shows whether rounding will lose the step
    double to_extent;  // the extent of each variable, with the weights of the shift
  };
  StepSize step_size(const Direction& d) const;

  // A trial point, in two stages, so that the objective is evaluated only if the constraints leave
  // hope. Each is false where the model is undefined.
  bool try_constraints(const Direction& d, double alpha, bool reset_slacks = false);
  bool try_objective() { return model_.objective(trial_.x, trial_.f); }

  // The change of weight f + mu B from w to the trial point.
  double trial_change(const Iterate& w, double mu) const;

  // Completes the trial point with its y and its derivatives. False if those are undefined.
  bool complete_trial(const Iterate& w, const Direction& d, double alpha);

  // Moves w to the completed trial point.
  void accept(Iterate& w, const Direction& d, double mu);

  // This rank's largest residual of stationarity, for the barrier's own z.
  double dual_residual(const Iterate& w);

  RowNoise row_noise(const Iterate& w);
  double objective_noise() const { return keel::objective_noise(model_); }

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

  // Lets steps go all but this share of the way to a bound, within the range above.
  void stay_inside_by(double share) {
    fraction_ = project(1 - share, kLeastFraction, kMostFraction);
  }

  Direction make_direction() const { return {Vector(n_ + m_), Vector(m_), {}}; }
  const Reducer& reducer() const { return context_.reducer; }
  const Barrier& barrier() const { return barrier_; }
  double sides() const { return sides_; }                  // of the barrier, on all ranks
  double barrier_value() const { return barrier_value_; }  // B, less its value at begin()
  std::span<const Index> inequalities() const { return inequalities_; }
  const Iterate& trial() const { return trial_; }
  View residual() const { return residual_; }
  View trial_residual() const { return trial_residual_; }
  double violation() const { return violation_; }  // |r|
  double trial_violation() const { return trial_violation_; }
  double delta() const { return delta_; }
  bool rows_are_linear() const { return length(model_.linear_rows()) == m_; }

 protected:
  // `weights` are those of the shift, rho diag(weights); empty means ones.
  BarrierPoint(Model& model, Context& context, Hessian::Need need, View weights);
  ~BarrierPoint() = default;

  // Sets gradient_ to that of weight f + y'r in v.
  void load_gradient(const Iterate& w);

  // After the trial point has taken alpha dy, and z another share of its step.
  virtual void adjust_y(const Direction& /*d*/, View /*dy*/, double /*alpha*/) {}

  // Sets the damping of each side.
  void balance_barrier(const Iterate& w);

  // Sets r from w and the slacks.
  void load_residual(const Iterate& w);

  bool has_slack(Index i) const { return lower_[n_ + i] < upper_[n_ + i]; }
  bool unbounded_row(Index i) const {
    return lower_[n_ + i] == -kInfinity && upper_[n_ + i] == kInfinity;
  }

  Model& model_;
  Context& context_;
  View weights_;
  Index n_;
  Index m_;
  double fraction_ = kLeastFraction;
  double weight_ = 1;
  double delta_ = 0;
  Hessian hessian_;
  ShiftSearch shifts_;
  Barrier barrier_;
  std::vector<Index> inequalities_;
  Vector lower_;  // of v
  Vector upper_;
  Vector v_;
  Vector residual_;
  Iterate trial_;
  Vector trial_v_;
  Vector trial_residual_;
  Vector move_;  // from v to the trial point
  Vector gradient_;
  View other_dy_;  // if not empty, trial points take this as the change of y

 private:
  double sides_ = 0;
  double violation_ = 0;
  double trial_violation_ = 0;
  double barrier_value_ = 0;
  double barrier_change_ = 0;
};

}  // namespace keel
