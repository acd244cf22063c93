// The trust-region step of pdBCL from matrices. With y minimized out, the merit function's model is
// the regularized QP, and a radius in the infinity norm only narrows its bounds.
#pragma once

#include "methods/pdbcl/merit_model.hpp"
#include "subproblem/trust_region/trust_region_qp.hpp"

namespace keel {

class FactoredStep {
 public:
  FactoredStep(Model& model, Context& context, KktSolver& kkt);

  void reset();

  // False if the QP was not solved. The QP ignores the artificial bounds on y, and projecting on
  // them may leave the point worse than the origin.
  bool minimize(const MeritModel& model, double radius, ModelPoint& point);

 private:
  TrustRegionQp solver_;
  Vector lower_;
  Vector upper_;
};

}  // namespace keel
