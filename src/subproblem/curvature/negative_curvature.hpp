// Tells a minimizer from a saddle or a maximum, and steps off those.
#pragma once

#include "core/context.hpp"
#include "core/model.hpp"
#include "linalg/kkt.hpp"

namespace keel {

// w is stationary. Each function looks for a direction that keeps the active constraints and along
// which the Lagrangian curves down. If a step along it does lower the Lagrangian, w takes that
// step, fully evaluated, and the result is true. Of the two ways along that direction, the one
// towards `start` is tried first: it is the side that the user had in mind.

// By inverse iteration with `matrix`, whose inertia is wrong. Its Hessian is shifted by multiples
// of diag(weights), of which twice is enough to make it convex.
bool leave_saddle(Model& model, KktSolver& kkt, const KktMatrix& matrix, View weights, View start,
                  Iterate& w);

// From a few conjugate gradient steps on differences of gradients, so it can miss. Collective.
bool leave_saddle_by_products(Model& model, const Reducer& reducer, View start, Iterate& w);

}  // namespace keel
