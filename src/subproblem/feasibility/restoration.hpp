// Restoration: minimizes the violation alone, for a method that has given up at an infeasible
// point. A stationary point of the violation is shaken, since it may be a saddle or a maximum.
#pragma once

#include "subproblem/feasibility/violation.hpp"

namespace keel {

class Restoration {
 public:
  Restoration(Model& model, Context& context, Monitor& monitor, SharedKkt& kkt)
      : model_(model), context_(context), monitor_(monitor), kkt_(kkt) {}

  // Moves w. Returns kReduced, like kFeasible with y = 0, if the method should go on: the violation
  // has fallen a hundredfold, or by a tenth before the steps got stuck. Collective.
  Feasibility run(Iterate& w);

 private:
  Feasibility minimize(double enough, Iterate& w);
  bool shake(Iterate& w);

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  SharedKkt& kkt_;
};

}  // namespace keel
