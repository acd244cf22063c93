// One method, run with the safeguards that all methods share:
//
// - If it gives up at an infeasible point, the violation alone is minimized. That either finds a
//   feasible point, from which the method goes on, or proves local infeasibility.
// - If it ends at a saddle or a maximum, it goes on from a point along the negative curvature.
#pragma once

#include "driver/workspace.hpp"
#include "subproblem/violation.hpp"

namespace keel {

// Starts from work.w, and stalls once the solve has taken `budget` iterations. kInfeasible leaves
// the minimizer of the violation in work.w.
Status run_guarded(Workspace& work, const MethodEntry& entry, bool warm, std::int64_t budget);

}  // namespace keel
