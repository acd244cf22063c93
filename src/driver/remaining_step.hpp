// The last part of the stopping test: how far a point with small residuals still is from the
// solution. Small residuals alone prove little, since they depend on the units and on the
// conditioning. Newton's step depends on neither.
#pragma once

#include <functional>

#include "core/stopping_test.hpp"
#include "driver/scaler.hpp"
#include "linalg/kkt.hpp"
#include "model/curvature.hpp"
#include "model/problem.hpp"
#include "model/scaled_model.hpp"

namespace keel {

class RemainingStep {
 public:
  RemainingStep(const Problem& problem, ScaledModel& model, const Scaler& scaler,
                LocalCurvature& curvature, const Reducer& reducer, std::function<KktSolver&()> kkt);

  // Costs one Hessian, or one product with it, and one factorization if the Jacobian is stored.
  // Collective.
  Remainder measure(const Iterate& w);

  // The step in x that the last measure() found.
  View step() const { return View(step_).first(model_.n()); }

 private:
  void hold_active_bounds(const Iterate& w);
  bool solve(const Iterate& w);
  void divide_by_diagonal(const Iterate& w);
  double tiny_step(const Iterate& w, bool exact);

  const Problem& problem_;
  ScaledModel& model_;
  const Scaler& scaler_;
  LocalCurvature& curvature_;
  const Reducer& reducer_;
  std::function<KktSolver&()> kkt_;
  Vector lengths_;   // what each variable's step is measured against
  Vector diagonal_;  // P, then Q, of the KKT matrix
  Vector rhs_;
  Vector step_;
  bool convex_ = true;  // the last matrix needed no shift worth the name
};

}  // namespace keel
