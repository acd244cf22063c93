// One method, run with the safeguards that all methods share:
//
// - When the sizes of the model have changed, it pauses for a change of units.
// - If it gives up at an infeasible point, restoration minimizes the violation alone. The method
//   goes on as soon as that has gained enough; otherwise the problem is locally infeasible.
// - If it ends at a saddle or a maximum, it goes on from a point along the negative curvature.
#pragma once

#include "driver/workspace.hpp"

namespace keel {

// Starts from work.w. kInfeasible leaves the minimizer of the violation in work.w.
Status run_guarded(Workspace& work, const MethodEntry& entry, bool warm);

}  // namespace keel
