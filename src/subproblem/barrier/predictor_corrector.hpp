// Chooses the barrier parameter mu and the step from one factorization.
//
// 1. The predictor aims at mu = 0. The further it gets before a bound stops it, the lower mu is
//    set (Mehrotra, 1992).
// 2. The corrector aims at that mu, and allows for the second-order term that the predictor shows.
// 3. If a bound still cuts the step short, centrality correctors lengthen it (Gondzio, 1996).
#pragma once

#include "subproblem/barrier/newton.hpp"

namespace keel {

// mu, from the mean of gap * z now and after the predictor, and from the larger of the primal and
// dual residuals. `convex`: the Hessian needed no shift.
double choose_barrier(double before, double after, double residual, bool convex);

class PredictorCorrector {
 public:
  // `room` is working room.
  PredictorCorrector(InteriorNewton& newton, Direction& room) : newton_(newton), room_(room) {}

  // Starts from this mu, which also limits how far mu may rise.
  void begin(double mu);

  // After InteriorNewton::factor(). Sets mu(), no lower than `least`, and the step for it. `error`
  // is the scaled optimality error: the smaller it is, the nearer a step may go to a bound.
  void compute(const Iterate& w, double least, double error, Direction& step);

  // After each step: the share of it that the bounds allowed, or 1 if they were not in the way.
  void record(double length);

  double mu() const { return mu_; }

 private:
  bool usable(const Iterate& w, const Direction& d) const;

  InteriorNewton& newton_;
  Direction& room_;
  double mu_ = 0;
  double ceiling_ = 0;
  int blocked_ = 0;  // steps in a row that the bounds cut short
};

}  // namespace keel
