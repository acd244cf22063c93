// The slacks and the barrier that go with an Iterate, spread over ranks, and the trial points along
// a direction. With v = (x, s), the barrier problem is
//
//     minimize  f(x) + mu B(v)   subject to   r = c(x) - s = 0.
#pragma once

#include "core/context.hpp"
#include "model/model.hpp"
#include "subproblem/barrier/barrier.hpp"

namespace keel {

class BarrierPoint {
 public:
  // Over all ranks.
  struct Totals {
    double sides = 0;            // finite bounds
    double complementarity = 0;  // the mean of gap * z
    double violation = 0;        // |r|
  };

  // The largest entries, over all ranks.
  struct Largest {
    double residual;    // of r
    double dual;        // of the Lagrangian's gradient in v, with the barrier's own z
    double multiplier;  // of y
  };

  struct Trial {
    double violation = kInfinity;
    double change = kInfinity;  // of f + mu B
  };

  BarrierPoint(Model& model, const Reducer& reducer);

  // Moves w inside its bounds by `margin`, and sets up the slacks and the barrier. Collective.
  void begin(Iterate& w, double margin);

  // Sets each z to mu / gap, or near its bound to what stationarity asks if that is more.
  // Collective.
  void fit_bound_multipliers(const Iterate& w, double mu);

  // The gradient in v of f + y'r.
  void lagrangian_gradient(const Iterate& w, Span out) const;

  // Collective.
  Largest largest(const Iterate& w);

  // Evaluates f and c at v + alpha d. Both figures are infinite where the model is undefined.
  // Collective.
  Trial try_step(const Iterate& w, const Direction& d, double alpha, double mu);

  // Gives the trial point its y and its derivatives. False if those are undefined. Collective.
  bool complete_trial(const Iterate& w, const Direction& d, double alpha);

  // Moves w to the completed trial point. Collective.
  void accept(Iterate& w, const Direction& d, double mu);

  const Barrier& barrier() const { return barrier_; }
  const Totals& totals() const { return totals_; }
  const Iterate& trial() const { return trial_; }
  View v() const { return v_; }
  View residual() const { return residual_; }
  View trial_residual() const { return trial_residual_; }
  bool has_slack(Index i) const { return lower_[n_ + i] < upper_[n_ + i]; }

 private:
  void add_up();

  Model& model_;
  const Reducer& reducer_;
  Index n_;
  Index m_;
  Barrier barrier_;
  Totals totals_;
  Vector lower_;  // of v
  Vector upper_;
  Vector v_;
  Vector residual_;
  Iterate trial_;
  Vector move_;  // from v to the trial point
  Vector trial_residual_;
};

}  // namespace keel
