// One pass through Steps 2.1 to 2.5 of Algorithm 2: restore, find the tangent direction, search.
#pragma once

#include "methods/method.hpp"
#include "methods/ssqp_ir/subproblem.hpp"
#include "model/hessian.hpp"
#include "subproblem/qp/qp.hpp"

namespace keel::ssqp_ir {

enum class Outcome {
  kContinue,
  kSolved,  // the direction was shorter than the tolerance
  kStuck,   // x could not move
};

class InnerIteration {
 public:
  InnerIteration(const Environment& environment, const Subproblem& subproblem);

  // Forgets all earlier steps.
  void reset(const Iterate& w);

  Outcome step(Iterate& w, double tolerance, Progress& progress);

 private:
  bool find_direction(const Iterate& w);
  bool direction_is_short(double tolerance) const;
  double search(const Iterate& w, bool take_any);

  Model& model_;
  const Log& log_;
  const Subproblem& subproblem_;
  Hessian hessian_;
  QpSolver qp_solver_;
  QpSolution direction_;  // its y is that of Y + D
  Vector restored_;       // the y of Y
  Iterate trial_;
  Vector lower_;
  Vector upper_;
  double radius_ = 1;
};

}  // namespace keel::ssqp_ir
