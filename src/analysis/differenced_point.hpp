// What the sensitivities need of a model that lacks derivatives: a model that takes them by
// accurate differences, and a measure of what that costs in accuracy.
#pragma once

#include "analysis/outcome.hpp"
#include "analysis/sensitivity.hpp"

namespace keel {

// Whether the problem lacks a Hessian matrix, or some first derivative.
bool lacks_derivatives(const Problem& problem);

class DifferencedPoint {
 public:
  // Probes for the Hessian's pattern at the solution. Both arguments must outlive this object.
  DifferencedPoint(const Problem& problem, const Outcome& solution, Context& context);

  UserModel& model() { return model_; }

  // Differences cannot move a fixed variable. This marks those whose derivatives are thus unknown.
  void mark_unknown(StationaryPoint& point) const;

  // The relative error of a sensitivity: how much one changes when the steps are doubled.
  double error(const StationaryPoint& point, Sensitivity& sensitivity);

 private:
  Problem problem_;  // a copy, since the solve keeps its own patterns
  UserModel model_;
};

}  // namespace keel
