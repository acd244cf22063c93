// Minimizes the length of the violation within the bounds, ignoring the objective. Each step counts
// as an iteration. w is fully evaluated before and after.
#pragma once

#include "linalg/kkt.hpp"
#include "subproblem/feasibility/violation.hpp"

namespace keel {

// By Newton's method with a barrier. It returns early once the length is at most `enough`.
Feasibility minimize_violation(Model& model, Context& context, Monitor& monitor, KktSolver& kkt,
                               double enough, Iterate& w);

// By projected Gauss-Newton steps in a trust region, from products alone. Collective.
Feasibility minimize_violation_by_products(Model& model, Context& context, Monitor& monitor,
                                           Iterate& w);

}  // namespace keel
