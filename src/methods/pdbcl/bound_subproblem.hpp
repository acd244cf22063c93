// The subproblem (5.2) of Gill and Robinson (2010):
//
//     minimize M(x, y)   subject to   lower <= x <= upper,   -gamma <= y <= gamma.
#pragma once

#include <optional>

#include "methods/method.hpp"
#include "methods/pdbcl/factored_step.hpp"
#include "methods/pdbcl/projected_newton.hpp"

namespace keel {

class BoundSubproblem final : public Subproblem {
 public:
  BoundSubproblem(const Environment& environment, Hessian& hessian);

  void begin(const Iterate& w, const MeritParameters& parameters, Origin origin) override;
  double value(const Iterate& w) override;
  Residuals residuals(const Iterate& w) override;
  View curvature_multipliers(const Iterate& w) override;
  double propose(const Iterate& w, double radius, Iterate& trial) override;
  bool correct(const Iterate& w, double radius, Iterate& trial) override;
  void update_estimate(const Iterate& w, Span estimate) override;

 private:
  PrimalDualMerit merit() const { return parameters_->merit(model_.bounds()); }
  MeritModel model_at(const Iterate& w, View c) const;

  Model& model_;
  const Reducer& reducer_;
  Hessian& hessian_;
  const MeritParameters* parameters_ = nullptr;
  std::optional<FactoredStep> factored_;
  ProjectedNewton projected_;
  ModelPoint point_;
  bool constrained_ = false;   // on any rank
  bool by_factoring_ = false;  // how point_ was found
  Vector shifted_c_;
};

}  // namespace keel
