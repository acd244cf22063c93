// Minimizes the models of penalty_model.hpp within the bounds and a box, with the shared QP solver.
// An l1 term of weight sigma is a multiplier bounded by sigma, so there are no elastic variables.
#pragma once

#include "methods/method.hpp"
#include "methods/s2qp/penalty_model.hpp"
#include "subproblem/qp/qp.hpp"

namespace keel::s2qp {

// Each solve returns false if the QP solver fails, and takes the active set in `solution` as its
// first guess.
class ElasticQp {
 public:
  ElasticQp(const Environment& environment, PenaltyModel& penalty);

  void reset() { solver_.reset(); }

  // The predictor (1.4): min M(s) with |s| <= radius.
  bool predict(const Iterate& w, const Symmetric& convex, double radius, QpSolution& solution);

  // The predictor for sigma = infinity: min v(c + J s) with |s| <= radius.
  bool reduce_violation(const Iterate& w, double radius, QpSolution& solution);

  // (SIQP-E): min M(cauchy + s) with |s| <= radius, where bounds of rows that hold at the Cauchy
  // point must go on holding.
  bool improve(const Iterate& w, const Symmetric& faithful, View cauchy, double radius,
               QpSolution& solution);

 private:
  void set_box(const Iterate& w, View from, double radius);
  void set_weights(double sigma);
  bool solve(Qp qp, double sigma, QpSolution& solution);

  const Bounds& bounds_;
  PenaltyModel& penalty_;
  QpSolver solver_;
  Vector origin_;
  Vector no_estimate_;
  Vector lower_;
  Vector upper_;
  Vector y_lower_;
  Vector y_upper_;
};

}  // namespace keel::s2qp
