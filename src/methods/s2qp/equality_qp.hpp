// Subproblem (SEQP): from the predictor's point, minimize the faithful model without moving any
// constraint or bound that is active there, within a ball.
#pragma once

#include "methods/method.hpp"
#include "subproblem/qp/qp.hpp"

namespace keel::s2qp {

class EqualityQp {
 public:
  explicit EqualityQp(const Environment& environment);

  // `gradient` is the model's at the predictor's point. False if no factorization serves.
  bool solve(const Iterate& w, const Symmetric& faithful, const QpSolution& predictor,
             View gradient, double radius);

  View step() const { return View(solution_).first(held_.size()); }
  View y() const { return View(solution_).subspan(held_.size()); }

 private:
  void choose_active_set(const Iterate& w, const QpSolution& predictor);
  double shift_to_radius(double radius);
  void finish_multipliers(const QpSolution& predictor);

  const Model& model_;
  KktSolver& kkt_;
  Vector held_;     // the diagonal P of the KKT matrix
  Vector dropped_;  // and its Q
  Vector rhs_;
  Vector solution_;
  Vector derivative_rhs_;
  Vector derivative_;
};

}  // namespace keel::s2qp
